package dev.headroom.harness.sources;

import dev.headroom.precompute.traffic.Trace;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Trace calls. A twist favours the offsets that have a large window of frames just behind them. */
final class TraceSource implements Source {
    private static final int CORNER_FRAMES = 32;
    private static final int BINS = 256;
    private static final double FRAME_COST_SECONDS = 2e-9;
    private static final double FRAME_SET_UP_SECONDS = 0.6e-6;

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
    public FluidCalls calls(SplittableRandom random) {
        return new TraceCalls(trace, random);
    }

    @Override
    public double costSeconds() {
        return FRAME_COST_SECONDS * trace.framesPerSecond();
    }

    @Override
    public double setUpSeconds() {
        return FRAME_SET_UP_SECONDS * trace.frames();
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
        return pasts(calls, start -> -Math.log(reversed.length), twists);
    }

    @Override
    public Past.Maker sendersPasts(List<Twist> twists) {
        return pasts(1, start -> Math.log(reversed[start] / sums[reversed.length]), twists);
    }

    /** {@code plain} gives ln of each offset's chance without a twist. */
    private Past.Maker pasts(int calls, IntToDoubleFunction plain, List<Twist> twists) {
        double[] logPlain =
                IntStream.range(0, reversed.length).mapToDouble(plain).toArray();
        List<WeightedDraw> offsets = twists.stream()
                .map(twist -> {
                    double[] logWeights = windows(twist.seconds());
                    Arrays.setAll(logWeights, start -> logPlain[start] + twist.perBit() * logWeights[start]);
                    return new WeightedDraw(logWeights);
                })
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
            public double step() {
                double bits = 0;
                for (int start : starts) {
                    bits += reversed[start + back - (start + back < reversed.length ? 0 : reversed.length)];
                }
                back = (back + 1) % reversed.length;
                rateBps = bits * trace.framesPerSecond();
                nextAge += 1 / trace.framesPerSecond();
                cost += 50 + 4.0 * calls;
                if (follower != null) {
                    tellRates(follower);
                }
                return 0;
            }

            @Override
            void tellRates(Follower told) {
                for (int call = 0; call < calls; call++) {
                    told.rate(
                            call,
                            reversed[Math.floorMod(starts[call] + back - 1, reversed.length)]
                                    * trace.framesPerSecond());
                }
            }

            @Override
            public double logRaise(int other, double age, double bits) {
                double sum = 0;
                for (int start : starts) {
                    sum += offsets.get(other).logChance(start) - logPlain[start];
                }
                return sum;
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
