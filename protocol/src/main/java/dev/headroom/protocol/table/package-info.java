/** The table file: the rules that precompute writes and the controller evaluates. */
@NullMarked
package dev.headroom.protocol.table;

import org.jspecify.annotations.NullMarked;
