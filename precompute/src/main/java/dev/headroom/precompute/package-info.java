/** Builds tables from a configuration. */
@NullMarked
package dev.headroom.precompute;

import org.jspecify.annotations.NullMarked;
