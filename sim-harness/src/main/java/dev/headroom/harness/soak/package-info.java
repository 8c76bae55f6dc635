/** Long runs and kills of a real controller process. */
@NullMarked
package dev.headroom.harness.soak;

import org.jspecify.annotations.NullMarked;
