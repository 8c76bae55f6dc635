/** The slotted queue with batch arrivals of Tran-Gia and Ahmadi. */
@NullMarked
package dev.headroom.precompute.batch;

import org.jspecify.annotations.NullMarked;
