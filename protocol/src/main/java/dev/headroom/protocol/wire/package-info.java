/** Framing around the generated SBE codecs. */
@NullMarked
package dev.headroom.protocol.wire;

import org.jspecify.annotations.NullMarked;
