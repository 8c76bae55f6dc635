/** The papers' formulas, with named inputs and results. */
@NullMarked
package dev.headroom.precompute.queueing.calc;

import org.jspecify.annotations.NullMarked;
