package dev.headroom.precompute.queueing.policed;

import dev.headroom.protocol.table.BurstTable;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.util.FastMath;

/**
 * Computes the {@link BurstTable}. A source's lead is how far it is ahead of its sustained rate: from 0 to its bucket,
 * here 1. What it sends in a window, here 1 long, follows from how far the lead moves. The moment generating function
 * is convex in the lead, so the worst patterns move it as fast as the policer allows, or keep it at 0 or 1. This
 * searches for how long they keep it there.
 */
final class WorstBursts {
    static final BurstTable TABLE = table();

    private static final int HOLDS = 12;

    /** These stand for the table's ends, which are 0 and infinite. */
    private static final double SLOWEST = 1e-3;

    private static final double FASTEST = 1e4;

    private WorstBursts() {}

    private static BurstTable table() {
        char[] shares = new char[BurstTable.TIMES * BurstTable.TIMES * BurstTable.EXPONENTS];
        for (int entry = 0; entry < BurstTable.TIMES * BurstTable.TIMES; entry++) {
            double[] worst = shares(speed(entry / BurstTable.TIMES), speed(entry % BurstTable.TIMES));
            for (int exponent = 0; exponent < worst.length; exponent++) {
                shares[entry * worst.length + exponent] =
                        (char) Math.ceil(Math.min(1, worst[exponent]) * Character.MAX_VALUE);
            }
        }
        return new BurstTable(shares);
    }

    private static double speed(int entry) {
        return Math.max(SLOWEST, Math.min(FASTEST, BurstTable.windowOverTime(entry)));
    }

    private static double[] shares(double rise, double fall) {
        double up = Math.min(1, rise);
        double down = Math.min(1, fall);
        List<Moves> patterns = DoubleStream.concat(
                        IntStream.rangeClosed(0, HOLDS).mapToDouble(step -> (double) step / HOLDS),
                        DoubleStream.of(1 - 1 / rise, 1 - 1 / fall))
                .filter(hold -> hold >= 0)
                .boxed()
                .flatMap(hold -> Stream.of(new Moves(rise, fall, hold, hold), new Moves(rise, fall, hold, 0)))
                .toList();
        return IntStream.range(0, BurstTable.EXPONENTS)
                .mapToDouble(entry -> {
                    double twist = BurstTable.exponent(entry) / (up + down);
                    double bound =
                            (down * FastMath.expm1(twist * up) + up * FastMath.expm1(-twist * down)) / (up + down);
                    return patterns.stream()
                                    .mapToDouble(pattern -> pattern.growth(twist))
                                    .max()
                                    .orElseThrow()
                            / bound;
                })
                .toArray();
    }

    /** How far the lead moves in a window, by the window's start: linear between these points of one cycle. */
    private static final class Moves {
        private final double[] starts;
        private final double[] moves;

        Moves(double rise, double fall, double holdAhead, double holdLevel) {
            double falling = 1 / rise + holdAhead;
            double period = falling + 1 / fall + holdLevel;
            DoubleUnaryOperator lead = time ->
                    Math.max(0, Math.min(Math.min(1, time % period * rise), 1 - (time % period - falling) * fall));
            double[] corners = {0, 1 / rise, falling, falling + 1 / fall};
            starts = DoubleStream.concat(
                            Arrays.stream(corners)
                                    .flatMap(corner ->
                                            DoubleStream.of(corner, ((corner - 1) % period + period) % period)),
                            DoubleStream.of(period))
                    .sorted()
                    .toArray();
            moves = Arrays.stream(starts)
                    .map(start -> lead.applyAsDouble(start + 1) - lead.applyAsDouble(start))
                    .toArray();
        }

        /** E[exp(twist × move)] − 1. */
        double growth(double twist) {
            double sum = 0;
            double before = FastMath.expm1(twist * moves[0]);
            for (int point = 1; point < starts.length; point++) {
                double after = FastMath.expm1(twist * moves[point]);
                double step = twist * (moves[point] - moves[point - 1]);
                sum += (starts[point] - starts[point - 1])
                        * (Math.abs(step) < 1e-4 ? (before + after) / 2 : (after - before) / step - 1);
                before = after;
            }
            return sum / starts[starts.length - 1];
        }
    }
}
