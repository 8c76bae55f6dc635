/** The demo: tables, a replay and a report for a bundled example. */
@NullMarked
package dev.headroom.harness.demo;

import org.jspecify.annotations.NullMarked;
