/** The configuration file. */
@NullMarked
package dev.headroom.precompute.config;

import org.jspecify.annotations.NullMarked;
