/**
 * Targets for Jazzer, which {@code fuzz/run} starts in a scratch folder. Each catches only the errors that its parser may
 * give, so any other is a finding.
 */
@NullMarked
package dev.headroom.fuzz;

import org.jspecify.annotations.NullMarked;
