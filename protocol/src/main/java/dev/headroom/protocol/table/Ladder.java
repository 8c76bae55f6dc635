package dev.headroom.protocol.table;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** A value that changes in steps as a link's rate falls. The highest rung comes first. */
public record Ladder<T>(List<Rung<T>> rungs) {
    /** The value from this rate up to that of the rung before. */
    public record Rung<T>(double leastBps, T value) {}

    public Ladder {
        List<Rung<T>> given = List.copyOf(rungs);
        if (!IntStream.range(0, given.size())
                .allMatch(at -> given.get(at).leastBps >= 0
                        && (at == 0 || given.get(at).leastBps <= given.get(at - 1).leastBps))) {
            throw new IllegalArgumentException("a ladder's rates must fall, and not below 0");
        }
        rungs = given;
    }

    /** The same value at every rate. */
    public static <T> Ladder<T> of(T value) {
        return new Ladder<>(List.of(new Rung<>(0, value)));
    }

    /** Empty below the lowest rung. */
    public Optional<T> at(double bps) {
        return rungs.stream().filter(rung -> rung.leastBps <= bps).findFirst().map(Rung::value);
    }

    List<T> values() {
        return rungs.stream().map(Rung::value).toList();
    }
}
