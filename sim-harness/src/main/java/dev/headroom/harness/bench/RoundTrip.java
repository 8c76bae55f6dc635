package dev.headroom.harness.bench;

import java.io.IOException;

/** One request and its answer. */
interface RoundTrip {
    /** Makes one, and returns how long it took. */
    long nanos() throws IOException;
}
