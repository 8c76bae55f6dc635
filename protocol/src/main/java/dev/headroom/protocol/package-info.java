/** What every part of Headroom agrees on: limits, paths, outcomes and the error for bad input. */
@NullMarked
package dev.headroom.protocol;

import org.jspecify.annotations.NullMarked;
