/**
 * Importance sampling: a simulator that makes rare overflows common, and weights each by how rare it truly is.
 *
 * <p>A draw starts at a random moment, "now", and samples the calls' past backwards until it knows the buffer's state.
 * An age is a time before now. A twist is an exponential tilting: it makes heavy traffic likelier within a window that
 * ends now. A measure is one loss ratio to be estimated, such as the link's or a class's.
 */
@NullMarked
package dev.headroom.harness.rare;

import org.jspecify.annotations.NullMarked;
