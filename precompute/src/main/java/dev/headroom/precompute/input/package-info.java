/** What is read: the configuration, and recordings with their fits. */
@NullMarked
package dev.headroom.precompute.input;

import org.jspecify.annotations.NullMarked;
