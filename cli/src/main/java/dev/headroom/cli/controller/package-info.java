/** The commands that run, operate, measure and test a controller, and read its journal. */
@NullMarked
package dev.headroom.cli.controller;

import org.jspecify.annotations.NullMarked;
