/** Questions about one link: how many calls the engine admits, and what a mix loses. */
@NullMarked
package dev.headroom.harness.verify;

import org.jspecify.annotations.NullMarked;
