/** Partial buffer sharing with retransmission, after Ahn and Lee. */
@NullMarked
package dev.headroom.precompute.queueing.pbs;

import org.jspecify.annotations.NullMarked;
