/** One builder of rules for each admission method. */
@NullMarked
package dev.headroom.precompute.method;

import org.jspecify.annotations.NullMarked;
