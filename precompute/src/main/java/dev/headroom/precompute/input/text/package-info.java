/** Text files and quantities as people write them. */
@NullMarked
package dev.headroom.precompute.input.text;

import org.jspecify.annotations.NullMarked;
