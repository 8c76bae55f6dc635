/** The commands that describe traffic, build and query tables, and evaluate queueing models. */
@NullMarked
package dev.headroom.cli.tables;

import org.jspecify.annotations.NullMarked;
