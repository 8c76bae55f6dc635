/** One controller process: it joins the service to its journal, its transports and the clock, in one duty cycle. */
@NullMarked
package dev.headroom.controller.node;

import org.jspecify.annotations.NullMarked;
