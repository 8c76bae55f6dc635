/**
 * The table file: the rules that precompute writes and the controller evaluates.
 *
 * <p>A mix is the number of calls of each class on a link. A rule gives each call integer weights, and compares their
 * sums with limits. In a grid of such sums, each row is a window of time and each column a twist: the parameter s of a
 * Chernoff bound on the traffic in that window. A point is one row and one column. A call's cumulant there is ln
 * E[exp(s · what it sends in the window)], which is s times the window times its effective bandwidth.
 */
@NullMarked
package dev.headroom.protocol.table;

import org.jspecify.annotations.NullMarked;
