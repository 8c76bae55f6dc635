/** The whole story on a bundled example. */
@NullMarked
package dev.headroom.harness.demo;

import org.jspecify.annotations.NullMarked;
