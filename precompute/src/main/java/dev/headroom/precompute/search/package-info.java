/** Searches along monotone functions. */
@NullMarked
package dev.headroom.precompute.search;

import org.jspecify.annotations.NullMarked;
