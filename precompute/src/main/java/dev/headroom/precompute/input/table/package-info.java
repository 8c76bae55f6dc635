/** Tells what the columns of a table hold, for call logs and recordings alike. */
@NullMarked
package dev.headroom.precompute.input.table;

import org.jspecify.annotations.NullMarked;
