/** Searches along monotone functions. */
@NullMarked
package dev.headroom.precompute.queueing.search;

import org.jspecify.annotations.NullMarked;
