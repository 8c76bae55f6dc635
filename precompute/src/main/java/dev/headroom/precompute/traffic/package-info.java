/** Descriptions of traffic. Solvers and simulators both read them, so they hold no queueing formula. */
@NullMarked
package dev.headroom.precompute.traffic;

import org.jspecify.annotations.NullMarked;
