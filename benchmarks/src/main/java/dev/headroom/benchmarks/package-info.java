/** Headroom beside its peers. No part of the product. */
@NullMarked
package dev.headroom.benchmarks;

import org.jspecify.annotations.NullMarked;
