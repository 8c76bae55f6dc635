/** The worst that a policed source can do in a window, and the grid on which such sources are weighed. */
@NullMarked
package dev.headroom.precompute.queueing.policed;

import org.jspecify.annotations.NullMarked;
