/** Loss ratios from independent runs of a simulator, with intervals and verdicts. */
@NullMarked
package dev.headroom.harness.estimate;

import org.jspecify.annotations.NullMarked;
