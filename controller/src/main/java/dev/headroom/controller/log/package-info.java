/** What a controller tells its operator. */
@NullMarked
package dev.headroom.controller.log;

import org.jspecify.annotations.NullMarked;
