/** Identical on-off sources that feed a fluid queue. */
@NullMarked
package dev.headroom.precompute.queueing.fluid;

import org.jspecify.annotations.NullMarked;
