/** The records of what a service has changed: how they are written, and how they are read. */
@NullMarked
package dev.headroom.controller.change;

import org.jspecify.annotations.NullMarked;
