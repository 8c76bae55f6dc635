package dev.headroom.harness.rare;

import dev.headroom.precompute.traffic.Trace;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Trace calls. A twist favours the offsets that have a large window of frames just behind them. */
final class TraceSource implements Source {
    private static final int CORNER_FRAMES = 32;
    private static final int BINS = 256;

    private final Trace trace;

    /** The recording back to front, and the running sum of two rounds of it. */
    private final double[] reversed;

    private final double[] sums;

    TraceSource(Trace trace) {
        this.trace = trace;
        reversed = IntStream.range(0, trace.frames())
                .mapToDouble(frame -> trace.frameBits(trace.frames() - 1 - frame))
                .toArray();
        sums = new double[2 * reversed.length + 1];
        for (int frame = 1; frame < sums.length; frame++) {
            sums[frame] = sums[frame - 1] + reversed[(frame - 1) % reversed.length];
        }
    }

    @Override
    public DoubleStream corners() {
        return IntStream.rangeClosed(1, CORNER_FRAMES).mapToDouble(frames -> frames / trace.framesPerSecond());
    }

    @Override
    public DoubleUnaryOperator logMoment(double seconds) {
        double[] windows = windows(seconds);
        double most = Arrays.stream(windows).max().orElseThrow();
        double range = most - Arrays.stream(windows).min().orElseThrow() + Double.MIN_NORMAL;
        double[] counts = new double[BINS + 1];
        double[] shortfalls = new double[BINS + 1];
        for (double bits : windows) {
            int bin = (int) Math.ceil((most - bits) / range * BINS);
            shortfalls[bin] += (most - bits - shortfalls[bin]) / ++counts[bin];
        }
        double loopedBits = Math.floor(seconds * trace.framesPerSecond() / reversed.length) * sums[reversed.length];
        return perBit -> {
            double sum = 0;
            for (int bin = 0; bin <= BINS; bin++) {
                sum += counts[bin] == 0 ? 0 : counts[bin] * Math.exp(-perBit * shortfalls[bin]);
            }
            return perBit * (most + loopedBits) + Math.log(sum / windows.length);
        };
    }

    @Override
    public Past.Maker pasts(int calls, List<Twist> twists) {
        List<Lottery> offsets = twists.stream()
                .map(twist -> new Lottery(Arrays.stream(windows(twist.seconds()))
                        .map(bits -> twist.perBit() * bits)
                        .toArray()))
                .toList();
        return (twist, framePhase, random) -> new Past() {
            private final int[] starts = IntStream.range(0, calls)
                    .map(call -> offsets.get(twist).draw(random))
                    .toArray();
            private int back;

            {
                cost = (150 + 10.0 * twists.size()) * calls;
                nextAge = (framePhase - 1) / trace.framesPerSecond();
                step();
            }

            @Override
            double step() {
                double bits = 0;
                for (int start : starts) {
                    bits += reversed[start + back - (start + back < reversed.length ? 0 : reversed.length)];
                }
                back = (back + 1) % reversed.length;
                rateBps = bits * trace.framesPerSecond();
                nextAge += 1 / trace.framesPerSecond();
                cost += 50 + 4.0 * calls;
                return 0;
            }

            @Override
            double logRaise(int other, double age, double bits) {
                double sum = 0;
                for (int start : starts) {
                    sum += offsets.get(other).logChance(start);
                }
                return sum + calls * Math.log(reversed.length);
            }
        };
    }

    /** The bits in the window behind each offset, whole rounds of the recording aside. */
    private double[] windows(double seconds) {
        double frames = seconds * trace.framesPerSecond() % reversed.length;
        int whole = (int) frames;
        double[] windows = new double[reversed.length];
        Arrays.setAll(
                windows,
                start -> sums[start + whole]
                        - sums[start]
                        + (frames - whole) * reversed[(start + whole) % reversed.length]);
        return windows;
    }
}
