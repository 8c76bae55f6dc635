/** The commands that check admission decisions against simulated traffic. */
@NullMarked
package dev.headroom.cli.simulation;

import org.jspecify.annotations.NullMarked;
