/** One builder of rules for each admission method. */
@NullMarked
package dev.headroom.precompute.tables.method;

import org.jspecify.annotations.NullMarked;
