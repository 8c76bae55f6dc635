/** What every transport shares: how it hands a client's bytes to the node, and takes the replies. */
@NullMarked
package dev.headroom.controller.transport;

import org.jspecify.annotations.NullMarked;
