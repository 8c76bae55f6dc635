package dev.headroom.harness.sources;

import dev.headroom.precompute.traffic.OnOff;
import java.util.SplittableRandom;

/** Exponential periods have no memory, so only the number of calls that are on matters. */
final class OnOffCalls implements FluidCalls {
    private final OnOff source;
    private final SplittableRandom random;
    private final double turnOnRate;
    private final double turnOffRate;
    private int calls;
    private int on;

    OnOffCalls(OnOff source, SplittableRandom random) {
        this.source = source;
        this.random = random;
        turnOnRate = 1 / source.meanOffSeconds();
        turnOffRate = 1 / source.meanOnSeconds();
    }

    @Override
    public void setCalls(int count) {
        for (; calls < count; calls++) {
            on += random.nextDouble() < source.activity() ? 1 : 0;
        }
        for (; calls > count; calls--) {
            on -= random.nextInt(calls) < on ? 1 : 0;
        }
    }

    @Override
    public double rateBps() {
        return on * source.peakBps();
    }

    @Override
    public double nextStay() {
        return calls == 0 ? Double.POSITIVE_INFINITY : random.nextExponential() / changeRate();
    }

    @Override
    public double change() {
        on += random.nextDouble() * changeRate() < on * turnOffRate ? -1 : 1;
        return 0;
    }

    private double changeRate() {
        return on * turnOffRate + (calls - on) * turnOnRate;
    }
}
