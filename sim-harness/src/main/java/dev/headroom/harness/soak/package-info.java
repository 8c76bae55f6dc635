/** Long runs and kills of a real controller process, and faults in a cluster of them. */
@NullMarked
package dev.headroom.harness.soak;

import org.jspecify.annotations.NullMarked;
