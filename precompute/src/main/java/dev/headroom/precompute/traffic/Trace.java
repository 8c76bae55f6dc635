package dev.headroom.precompute.traffic;

import dev.headroom.protocol.UserText;
import java.util.Arrays;

/**
 * A recording, looped. Each call starts at a random frame, a frame is sent evenly over its frame time, and all calls
 * change frames together.
 */
public final class Trace implements Traffic {
    private final double[] frameBits;
    private final double framesPerSecond;
    private final double peakBps;
    private final double meanBps;

    public Trace(double[] frameBits, double framesPerSecond) {
        this.frameBits = frameBits.clone();
        this.framesPerSecond = framesPerSecond;
        peakBps = Arrays.stream(frameBits).max().orElseThrow() * framesPerSecond;
        meanBps = Arrays.stream(frameBits).average().orElseThrow() * framesPerSecond;
    }

    public int frames() {
        return frameBits.length;
    }

    public double frameBits(int frame) {
        return frameBits[frame];
    }

    public double framesPerSecond() {
        return framesPerSecond;
    }

    @Override
    public double peakBps() {
        return peakBps;
    }

    @Override
    public double meanBps() {
        return meanBps;
    }

    @Override
    public String describe() {
        return "trace, " + frames() + " frames at " + UserText.number(framesPerSecond) + "/s, mean "
                + UserText.quantity(meanBps, "bit/s") + ", peak " + UserText.quantity(peakBps, "bit/s");
    }
}
