/** Shared memory: two rings for each client, set up and woken through the Unix socket. */
@NullMarked
package dev.headroom.controller.transport.shm;

import org.jspecify.annotations.NullMarked;
