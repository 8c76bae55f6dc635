/** Poisson cluster arrivals at one or several queues, after Ozawa and Asaka. */
@NullMarked
package dev.headroom.precompute.queueing.cluster;

import org.jspecify.annotations.NullMarked;
