/** Describes a recording, and proposes classes for it. */
@NullMarked
package dev.headroom.precompute.input.fit;

import org.jspecify.annotations.NullMarked;
