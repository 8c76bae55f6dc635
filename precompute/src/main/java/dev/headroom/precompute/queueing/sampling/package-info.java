/** Importance sampling of a mix's loss, as fluid or in whole packets. It is seeded, and its effort is counted. */
@NullMarked
package dev.headroom.precompute.queueing.sampling;

import org.jspecify.annotations.NullMarked;
