/** What the solvers need to know of each traffic model: its cumulants, and how to draw its past. */
@NullMarked
package dev.headroom.precompute.queueing.sources;

import org.jspecify.annotations.NullMarked;
