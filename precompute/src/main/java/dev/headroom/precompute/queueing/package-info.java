/** The queueing solvers, a package for each paper. */
@NullMarked
package dev.headroom.precompute.queueing;

import org.jspecify.annotations.NullMarked;
