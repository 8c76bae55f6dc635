/** Moves bytes over TCP, TLS and Unix sockets, and says who the peer is. */
@NullMarked
package dev.headroom.controller.transport.tcp;

import org.jspecify.annotations.NullMarked;
