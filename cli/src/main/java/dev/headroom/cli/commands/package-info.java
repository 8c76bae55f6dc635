/** The commands to a running controller, and their results. Both ctl and the HTTP API use these. */
@NullMarked
package dev.headroom.cli.commands;

import org.jspecify.annotations.NullMarked;
