/** Plays a call log against a controller, then simulates what it admitted. */
@NullMarked
package dev.headroom.harness.replay;

import org.jspecify.annotations.NullMarked;
