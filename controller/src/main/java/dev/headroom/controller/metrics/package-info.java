/** Prometheus metrics and the readiness check. */
@NullMarked
package dev.headroom.controller.metrics;

import org.jspecify.annotations.NullMarked;
