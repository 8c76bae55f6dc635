package dev.headroom.precompute.queueing.sources;

import dev.headroom.precompute.traffic.Distribution;
import dev.headroom.precompute.traffic.Trace;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.FastMath;

/**
 * Trace calls whose present frames are drawn by the size of the window that ends with them. Any weights would do, as
 * long as the bias is worked out from the same ones, so they are rounded to a few levels and drawn level by level.
 */
final class TraceHistory extends History {
    private static final int LEVELS = 256;

    /** The frames grouped by level under one saddle, and each level's share. */
    private record Levels(byte[] ofFrame, int[] frames, int[] firsts, Distribution chances, double[] logBias) {}

    private final Trace trace;
    private final int length;
    private final Levels[] levels;
    private final int[] starts;
    private int framesBack;

    TraceHistory(Trace trace, int calls, List<Saddle> saddles) {
        super(saddles, calls);
        this.trace = trace;
        length = trace.frames();
        starts = new int[calls];
        levels = IntStream.range(0, saddles.size()).mapToObj(this::levels).toArray(Levels[]::new);
    }

    @Override
    public void begin(int saddle, double framePhase, SplittableRandom random) {
        Levels from = levels[saddle];
        for (int call = 0; call < calls; call++) {
            int level = from.chances.valueAt(random.nextDouble());
            starts[call] = from.frames[
                    from.firsts[level] + (int) (random.nextDouble() * (from.firsts[level + 1] - from.firsts[level]))];
        }
        framesBack = 0;
        nextChange = framePhase / trace.framesPerSecond();
        sumFrames();
    }

    @Override
    public double change(SplittableRandom random) {
        framesBack = (framesBack + 1) % length;
        nextChange += 1 / trace.framesPerSecond();
        sumFrames();
        return 0;
    }

    @Override
    public double logBias(int saddle, double age, double bits) {
        double sum = 0;
        for (int start : starts) {
            sum += levels[saddle].logBias[Byte.toUnsignedInt(levels[saddle].ofFrame[start])];
        }
        return sum;
    }

    @Override
    public double callBps(int call) {
        return trace.frameBits(Math.floorMod(starts[call] - framesBack, length)) * trace.framesPerSecond();
    }

    @Override
    public double changeCalls(SplittableRandom random, IntConsumer changed) {
        change(random);
        IntStream.range(0, calls).forEach(changed);
        return 0;
    }

    @Override
    public double startWork() {
        return 1 + 1.8 * calls;
    }

    @Override
    public double changeWork() {
        return 1 + calls / 20.0;
    }

    @Override
    public double fixedWork() {
        return 0.15 * length * saddles.size();
    }

    private void sumFrames() {
        double bits = 0;
        for (int start : starts) {
            bits += trace.frameBits(start >= framesBack ? start - framesBack : start - framesBack + length);
        }
        rateBps = bits * trace.framesPerSecond();
    }

    private Levels levels(int saddle) {
        TraceWindows windows = TraceWindows.of(trace, saddles.get(saddle).seconds());
        double levelsPerBit = (LEVELS - 1) / Math.max(1e-9, windows.most() - windows.least());
        byte[] ofFrame = new byte[length];
        int[] firsts = new int[LEVELS + 1];
        for (int frame = 0; frame < length; frame++) {
            int level = (int) ((windows.bits()[frame] - windows.least()) * levelsPerBit + 0.5);
            ofFrame[frame] = (byte) level;
            firsts[level + 1]++;
        }
        double[] logBias = IntStream.range(0, LEVELS)
                .mapToDouble(level -> perBit(saddle) * (level + 1 - LEVELS) / levelsPerBit)
                .toArray();
        double[] weights = IntStream.range(0, LEVELS)
                .mapToDouble(level -> firsts[level + 1] * FastMath.exp(logBias[level]))
                .toArray();
        double logMean = FastMath.log(Arrays.stream(weights).sum() / length);
        Arrays.setAll(logBias, level -> logBias[level] - logMean);
        Arrays.setAll(firsts, level -> level == 0 ? 0 : firsts[level] + firsts[level - 1]);
        int[] frames = new int[length];
        int[] next = firsts.clone();
        for (int frame = 0; frame < length; frame++) {
            frames[next[Byte.toUnsignedInt(ofFrame[frame])]++] = frame;
        }
        return new Levels(
                ofFrame,
                frames,
                firsts,
                Distribution.uniform(0, LEVELS - 1).reweighted(level -> weights[level]),
                logBias);
    }
}
