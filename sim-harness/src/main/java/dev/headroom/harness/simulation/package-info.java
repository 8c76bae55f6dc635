/** Simulators of a link's buffer. They read traffic descriptions, and share no formula with the solvers. */
@NullMarked
package dev.headroom.harness.simulation;

import org.jspecify.annotations.NullMarked;
