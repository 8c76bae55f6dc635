/** How tables are built: each method's rules, their calibration, and quotas. */
@NullMarked
package dev.headroom.precompute.tables;

import org.jspecify.annotations.NullMarked;
