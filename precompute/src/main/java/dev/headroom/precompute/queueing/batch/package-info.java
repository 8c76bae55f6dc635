/** The slotted queue with batch arrivals of Tran-Gia and Ahmadi. */
@NullMarked
package dev.headroom.precompute.queueing.batch;

import org.jspecify.annotations.NullMarked;
