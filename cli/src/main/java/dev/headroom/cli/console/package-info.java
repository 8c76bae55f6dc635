/** The parsing and printing that the commands share. */
@NullMarked
package dev.headroom.cli.console;

import org.jspecify.annotations.NullMarked;
