package dev.headroom.precompute.queueing.sources;

import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntConsumer;

/**
 * What the calls of one class sent before now, drawn backwards in time under one of several saddles' twists. Under a saddle,
 * a past is more likely in proportion to exp(twist × its mean rate over the saddle's window).
 */
public abstract class History {
    final List<Saddle> saddles;
    final int calls;
    double rateBps;
    double nextChange = Double.POSITIVE_INFINITY;

    History(List<Saddle> saddles, int calls) {
        this.saddles = saddles;
        this.calls = calls;
    }

    /** Draws the present state. {@code framePhase} is the share of the present frame that all traces have sent. */
    public abstract void begin(int saddle, double framePhase, SplittableRandom random);

    /** Takes the change that is due, and returns the bits that arrived at that instant. */
    public abstract double change(SplittableRandom random);

    /**
     * The logarithm of how much likelier a saddle makes the past up to {@code age}; {@code bits} were sent within both that age
     * and its window.
     */
    public abstract double logBias(int saddle, double age, double bits);

    /** One call's rate. It holds only while every change is taken by {@link #changeCalls}. */
    public abstract double callBps(int call);

    /** As {@link #change}, and then tells of each call whose rate may have changed. */
    public double changeCalls(SplittableRandom random, IntConsumer changed) {
        return change(random);
    }

    /** The rate at which these calls lose what arrives at an instant, while a fluid buffer has this much room. */
    public double lossRate(double freeBits) {
        return 0;
    }

    /** The most that arrives at an instant. */
    public double largestBits() {
        return 0;
    }

    /** Draws what arrives at the instant of a bit picked at random. */
    public double drawBits(SplittableRandom random) {
        return 0;
    }

    public final double rateBps() {
        return rateBps;
    }

    /** How long before now the rate next changes. */
    public final double nextChange() {
        return nextChange;
    }

    /** The work, in changes, of drawing the present state and of each change. */
    public double startWork() {
        return 1;
    }

    public double changeWork() {
        return 1;
    }

    /** The work of setting up. */
    public double fixedWork() {
        return 0;
    }

    final double perBit(int saddle) {
        return saddles.get(saddle).perBit();
    }
}
