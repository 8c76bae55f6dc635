/** The engine and its journal behind a socket. */
@NullMarked
package dev.headroom.controller.server;

import org.jspecify.annotations.NullMarked;
