/** Readers of recorded traffic. */
@NullMarked
package dev.headroom.precompute.input.recording;

import org.jspecify.annotations.NullMarked;
