/** Identical on-off sources that feed a fluid queue. */
@NullMarked
package dev.headroom.precompute.fluid;

import org.jspecify.annotations.NullMarked;
