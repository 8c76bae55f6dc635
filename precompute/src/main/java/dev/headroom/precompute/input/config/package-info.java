/** The configuration file. */
@NullMarked
package dev.headroom.precompute.input.config;

import org.jspecify.annotations.NullMarked;
