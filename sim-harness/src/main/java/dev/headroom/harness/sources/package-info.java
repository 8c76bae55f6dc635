/** Each traffic model as the simulators see it: what its calls send from now on, and what they sent before now. */
@NullMarked
package dev.headroom.harness.sources;

import org.jspecify.annotations.NullMarked;
