/** The headroom command: options in, text or JSON out. */
@NullMarked
package dev.headroom.cli;

import org.jspecify.annotations.NullMarked;
