/** The many-sources estimate of loss, as a grid of weights. */
@NullMarked
package dev.headroom.precompute.queueing.manysources;

import org.jspecify.annotations.NullMarked;
