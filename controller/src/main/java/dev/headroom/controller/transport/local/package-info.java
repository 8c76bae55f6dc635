/** Sessions for clients in the controller's own process, through which HTTP's requests reach the service. */
@NullMarked
package dev.headroom.controller.transport.local;

import org.jspecify.annotations.NullMarked;
