/** The record of every change, and recovery from it. */
@NullMarked
package dev.headroom.controller.journal;

import org.jspecify.annotations.NullMarked;
