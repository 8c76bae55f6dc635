/** Measures the true loss near a link's boundary, exactly or by sampling, and sets limits by it. */
@NullMarked
package dev.headroom.precompute.tables.calibration;

import org.jspecify.annotations.NullMarked;
