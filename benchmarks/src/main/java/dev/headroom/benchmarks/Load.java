package dev.headroom.benchmarks;

import dev.headroom.harness.bench.Round;
import dev.headroom.harness.bench.Timings;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.List;
import java.util.stream.Stream;

/** One timed round, with whatever must be done around it. */
interface Load {
    Round run() throws IOException;

    /** The loads take turns, so that a change in the machine's speed touches them all. */
    static List<Timings> alternate(int rounds, Load... loads) throws IOException {
        List<Timings> all = Stream.generate(Timings::new).limit(loads.length).toList();
        for (int round = 0; round < rounds; round++) {
            for (int at = 0; at < loads.length; at++) {
                all.get(at).rounds().add(loads[at].run());
            }
        }
        return all;
    }

    static void pause(long millis) throws InterruptedIOException {
        try {
            Thread.sleep(millis);
        } catch (InterruptedException e) {
            throw new InterruptedIOException();
        }
    }
}
