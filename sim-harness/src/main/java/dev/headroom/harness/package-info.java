/** Simulation, verification, replay, reports and benchmarks. */
@NullMarked
package dev.headroom.harness;

import org.jspecify.annotations.NullMarked;
