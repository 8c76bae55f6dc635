/** Round-trip times over the wire, beside a bare echo. */
@NullMarked
package dev.headroom.harness.bench;

import org.jspecify.annotations.NullMarked;
