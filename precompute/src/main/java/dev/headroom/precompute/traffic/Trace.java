package dev.headroom.precompute.traffic;

import dev.headroom.protocol.UserText;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * A recording, looped. Each call starts at a random frame, a frame is sent evenly over its frame time, and all calls
 * change frames together.
 */
public final class Trace implements Traffic {
    private final double[] frameBits;
    private final double framesPerSecond;
    private final double packetBits;
    private final double margin;
    private final double peakBps;
    private final double meanBps;

    /** A source that sends single cells. */
    public Trace(double[] frameBits, double framesPerSecond) {
        this(frameBits.clone(), framesPerSecond, CELL_BITS, 0);
    }

    private Trace(double[] frameBits, double framesPerSecond, double packetBits, double margin) {
        this.frameBits = frameBits;
        this.packetBits = packetBits;
        this.margin = margin;
        this.framesPerSecond = framesPerSecond;
        peakBps = Arrays.stream(frameBits).max().orElseThrow() * framesPerSecond;
        meanBps = Arrays.stream(frameBits).average().orElseThrow() * framesPerSecond;
    }

    /** No packet is larger than the largest frame. */
    public Trace inPackets(double bits) {
        return new Trace(
                frameBits, framesPerSecond, Math.min(bits, Math.max(CELL_BITS, peakBps / framesPerSecond)), margin);
    }

    /** With every frame larger by this share. */
    public Trace withMargin(double share) {
        return new Trace(
                Arrays.stream(frameBits).map(bits -> bits * (1 + share)).toArray(), framesPerSecond, packetBits, share);
    }

    public double margin() {
        return margin;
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
    public <R> R match(Cases<R> cases) {
        return cases.trace(this);
    }

    @Override
    public double packetBits() {
        return packetBits;
    }

    /** A recording is never taken to be silent. */
    @Override
    public double sendingBps() {
        return meanBps;
    }

    @Override
    public double burstSeconds() {
        return frameSeconds();
    }

    @Override
    public double frameSeconds() {
        return 1 / framesPerSecond;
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
    public double variance() {
        return meanVariances().applyAsDouble(1);
    }

    /** From its own windows, up to half its length; a longer one is the rest of a shorter. */
    @Override
    public double memorySeconds() {
        IntToDoubleFunction variances = meanVariances();
        double most = IntStream.iterate(1, window -> window <= frames() / 2, window -> window + 1 + window / 8)
                .mapToDouble(window -> window * variances.applyAsDouble(window))
                .reduce(0, Math::max);
        return most == 0 ? 0 : most / variances.applyAsDouble(1) / framesPerSecond;
    }

    @Override
    public Traffic overbooked(double factor) {
        return new Trace(
                        Arrays.stream(frameBits).map(bits -> bits / factor).toArray(),
                        framesPerSecond,
                        packetBits,
                        margin)
                .inPackets(packetBits);
    }

    @Override
    public String describe() {
        return "trace, " + frames() + " frames at " + UserText.number(framesPerSecond) + "/s, mean "
                + UserText.quantity(meanBps, "bit/s") + ", peak " + UserText.quantity(peakBps, "bit/s")
                + Traffic.inPackets(packetBits);
    }

    /** The variance of the mean rate over a window, by its length in frames. */
    private IntToDoubleFunction meanVariances() {
        int frames = frames();
        double[] ahead = new double[frames];
        for (int frame = 1; frame < frames; frame++) {
            ahead[frame] = ahead[frame - 1] + frameBits[frame - 1] * framesPerSecond - meanBps;
        }
        return window -> {
            double squares = 0;
            for (int first = 0; first < frames; first++) {
                double excess = ahead[first + window - (first + window < frames ? 0 : frames)] - ahead[first];
                squares += excess * excess;
            }
            return squares / frames / window / window;
        };
    }
}
