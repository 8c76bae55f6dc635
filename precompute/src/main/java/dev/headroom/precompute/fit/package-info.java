/** Describes a recording, and proposes classes for it. */
@NullMarked
package dev.headroom.precompute.fit;

import org.jspecify.annotations.NullMarked;
