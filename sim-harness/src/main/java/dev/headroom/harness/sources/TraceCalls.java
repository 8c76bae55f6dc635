package dev.headroom.harness.sources;

import dev.headroom.precompute.traffic.Trace;
import java.util.Arrays;
import java.util.SplittableRandom;

/** Calls that each play a recording from a frame of their own, in step. */
final class TraceCalls implements FluidCalls {
    private final Trace trace;
    private final SplittableRandom random;
    private int[] frames = new int[16];
    private int calls;
    private double frameBits;

    TraceCalls(Trace trace, SplittableRandom random) {
        this.trace = trace;
        this.random = random;
    }

    @Override
    public void setCalls(int count) {
        if (count > frames.length) {
            frames = Arrays.copyOf(frames, 2 * count);
        }
        for (; calls < count; calls++) {
            frames[calls] = random.nextInt(trace.frames());
            frameBits += trace.frameBits(frames[calls]);
        }
        while (calls > count) {
            int leaving = random.nextInt(calls);
            frameBits -= trace.frameBits(frames[leaving]);
            frames[leaving] = frames[--calls];
        }
    }

    @Override
    public double rateBps() {
        return frameBits * trace.framesPerSecond();
    }

    @Override
    public double nextStay() {
        return 1 / trace.framesPerSecond();
    }

    @Override
    public double change() {
        double bits = 0;
        for (int call = 0; call < calls; call++) {
            int frame = frames[call] + 1 == trace.frames() ? 0 : frames[call] + 1;
            frames[call] = frame;
            bits += trace.frameBits(frame);
        }
        frameBits = bits;
        return 0;
    }

    @Override
    public boolean restartsStay() {
        return false;
    }
}
