/** Readers of recorded traffic. */
@NullMarked
package dev.headroom.precompute.recording;

import org.jspecify.annotations.NullMarked;
