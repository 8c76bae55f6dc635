/** The Java clients: one blocking, one pipelined. */
@NullMarked
package dev.headroom.protocol.client;

import org.jspecify.annotations.NullMarked;
