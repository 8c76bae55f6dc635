/** The martingale bound of Buffet and Duffield for slotted on-off sources. */
@NullMarked
package dev.headroom.precompute.queueing.martingale;

import org.jspecify.annotations.NullMarked;
