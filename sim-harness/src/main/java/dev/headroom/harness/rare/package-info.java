/** Importance sampling: a simulator that makes rare overflows common, and weights each by how rare it truly is. */
@NullMarked
package dev.headroom.harness.rare;

import org.jspecify.annotations.NullMarked;
