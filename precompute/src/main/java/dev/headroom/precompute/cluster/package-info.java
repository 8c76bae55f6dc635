/** Poisson cluster arrivals at one or several queues, after Ozawa and Asaka. */
@NullMarked
package dev.headroom.precompute.cluster;

import org.jspecify.annotations.NullMarked;
