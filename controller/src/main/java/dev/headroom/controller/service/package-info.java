/** The controller as one deterministic state machine. It has no socket, file, clock or thread. */
@NullMarked
package dev.headroom.controller.service;

import org.jspecify.annotations.NullMarked;
