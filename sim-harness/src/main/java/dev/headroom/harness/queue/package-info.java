/** A FIFO of whole packets, and the count of what a buffer is offered and loses. */
@NullMarked
package dev.headroom.harness.queue;

import org.jspecify.annotations.NullMarked;
