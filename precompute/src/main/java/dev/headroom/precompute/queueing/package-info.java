/**
 * The queueing solvers, a package for each paper. They share these terms:
 *
 * <ul>
 *   <li>Mix: the number of calls of each class on a link.
 *   <li>Window: a length of time over which traffic may build up an overflow.
 *   <li>Twist: the parameter θ of a Chernoff bound, or of the exponential tilting that makes overflows common in a
 * sample.
 *   <li>Cumulant: the log moment generating function of a call's mean rate in a window.
 *   <li>Saddle: a window, and the twist that gives the tightest bound in it.
 *   <li>Past: one sample of what the calls sent before now, drawn backwards in time. An age is a time before now.
 *   <li>Work: a count of simulated events. It limits sampling in place of a clock, so every machine builds the same
 * tables.
 * </ul>
 */
@NullMarked
package dev.headroom.precompute.queueing;

import org.jspecify.annotations.NullMarked;
