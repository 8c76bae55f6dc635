/** Reads packet captures: the time, the length and the flow of each packet. */
@NullMarked
package dev.headroom.precompute.input.capture;

import org.jspecify.annotations.NullMarked;
