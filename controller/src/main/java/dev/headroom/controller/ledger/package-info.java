/** The engine and its journal kept in step: every command that a controller serves, without the network. */
@NullMarked
package dev.headroom.controller.ledger;

import org.jspecify.annotations.NullMarked;
