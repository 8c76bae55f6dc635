/** The admission engine: a deterministic state machine with one writer, and no I/O, clock, lock or allocation. */
@NullMarked
package dev.headroom.controller.engine;

import org.jspecify.annotations.NullMarked;
