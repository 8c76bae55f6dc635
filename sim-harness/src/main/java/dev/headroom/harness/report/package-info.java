/** The HTML report. */
@NullMarked
package dev.headroom.harness.report;

import org.jspecify.annotations.NullMarked;
