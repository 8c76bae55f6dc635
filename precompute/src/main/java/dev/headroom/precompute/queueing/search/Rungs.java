package dev.headroom.precompute.queueing.search;

import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.traffic.Traffic;
import dev.headroom.protocol.table.Ladder;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.DoubleStream;

/** The rates below a link's capacity at which its rules are worked out. */
public final class Rungs {
    /** Below this share of its capacity, a link keeps only the rules that cost nothing to derive. */
    public static final double LEAST_SHARE = 1 / 16.0;

    /** Down to this share of its capacity the rungs lie close, and the estimate is calibrated. */
    public static final double CLOSE_SHARE = 0.5;

    private static final double CLOSE_RATIO = 0.98;
    private static final double WIDE_RATIO = 0.92;

    /** Lets a rate that is meant to lie on a rung do so. */
    private static final double ROUNDING = 1 - 1e-13;

    private Rungs() {}

    /** The next rung below a count of anything that grows with the rate, which is at this share of the capacity. */
    public static long below(long count, double share) {
        return Math.min(count - 1, (long) Math.ceil((double) count * (share > CLOSE_SHARE ? CLOSE_RATIO : WIDE_RATIO)));
    }

    /**
     * For a value that depends on the buffer alone. If that is a time, each rung below the first is at a whole number of units,
     * down to {@code leastBps}.
     */
    public static <T> Ladder<T> byBuffer(Link link, double unitBits, double leastBps, Function<Link, T> value) {
        if (!link.bufferIsTime()) {
            return Ladder.of(value.apply(link));
        }
        List<Double> rates = new ArrayList<>(List.of(link.capacityBps()));
        long units = (long) (link.bufferBits() / unitBits);
        for (double bps = link.capacityBps(); bps > leastBps; units = below(units, bps / link.capacityBps())) {
            bps = Math.max(leastBps, (double) units * unitBits / link.bufferSeconds() * ROUNDING);
            rates.add(bps);
        }
        return new Ladder<>(rates.stream()
                .map(bps -> new Ladder.Rung<>(bps, value.apply(link.at(bps))))
                .toList());
    }

    /** The same in whole cells, down to {@link #LEAST_SHARE}. */
    public static <T> Ladder<T> byCells(Link link, Function<Link, T> value) {
        return byBuffer(link, Traffic.CELL_BITS, LEAST_SHARE * link.capacityBps(), value);
    }

    /** The same, and then by halves down to a buffer of no cell, which serves every rate below. */
    public static <T> Ladder<T> toNoBuffer(Link link, Function<Link, T> value) {
        List<Ladder.Rung<T>> rungs = new ArrayList<>(byCells(link, value).rungs());
        if (link.bufferIsTime()) {
            for (Link lower = link.at(LEAST_SHARE * link.capacityBps() / 2);
                    lower.bufferCells() > 0;
                    lower = link.at(lower.capacityBps() / 2)) {
                rungs.add(new Ladder.Rung<>(lower.capacityBps(), value.apply(lower)));
            }
            rungs.add(new Ladder.Rung<>(0, value.apply(link.withBuffer(0))));
        }
        return new Ladder<>(rungs);
    }

    /**
     * For rules that are costly to solve, and scale with the rate while the buffer stays: the link at a few rates if its buffer
     * is a time, and else as it is.
     */
    public static List<Ladder.Rung<Link>> few(Link link, boolean bufferChanges) {
        return bufferChanges
                ? DoubleStream.of(0.75, 0.5, 0.25, 0.125)
                        .mapToObj(share -> link.at(share * link.capacityBps()))
                        .map(lower -> new Ladder.Rung<>(lower.capacityBps(), lower))
                        .toList()
                : List.of(new Ladder.Rung<>(0, link));
    }
}
