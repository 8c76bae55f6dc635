package dev.headroom.harness.sources;

import dev.headroom.precompute.traffic.Contract;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** A rate that goes through the same steps for ever. Step i ends at {@code ends[i]} into the cycle. */
record Cycle(double[] ends, double[] ratesBps) {
    /** The share of a second, or of a longer cycle, that stands for an instant. */
    private static final double INSTANT = 1e-9;

    /**
     * The greediest traffic of a contract, read backwards in time: silence, a spell at the sustained rate, the burst, and those
     * of its bits that come early.
     */
    static Cycle backwards(Contract contract, double holdSeconds, double earlySeconds) {
        double silence = contract.mbs() / contract.scr() - contract.burstSeconds() + earlySeconds;
        double burstEnd = silence + holdSeconds + Math.max(0, contract.burstSeconds() - earlySeconds);
        double earlyBits = Math.min(earlySeconds * contract.peakBps(), silence * contract.meanBps());
        double end = burstEnd + (earlyBits > 0 ? INSTANT * Math.max(1, burstEnd) : 0);
        return new Cycle(new double[] {silence, silence + holdSeconds, burstEnd, end}, new double[] {
            0, contract.meanBps(), contract.peakBps(), earlyBits > 0 ? earlyBits / (end - burstEnd) : 0
        });
    }

    Cycle reversed() {
        int last = ends.length - 1;
        return new Cycle(
                IntStream.rangeClosed(0, last)
                        .mapToDouble(step -> period() - start(last - step))
                        .toArray(),
                IntStream.rangeClosed(0, last)
                        .mapToDouble(step -> ratesBps[last - step])
                        .toArray());
    }

    /** The step that a time within the cycle is in. */
    int stepAt(double offset) {
        int step = 0;
        while (step < ends.length - 1 && offset >= ends[step]) {
            step++;
        }
        return step;
    }

    double rateBpsAt(double offset) {
        return ratesBps[stepAt(offset)];
    }

    double period() {
        return ends[ends.length - 1];
    }

    DoubleStream stepStarts() {
        return IntStream.range(0, ends.length).mapToDouble(this::start);
    }

    /** From the start of a cycle. */
    double bitsUpTo(double seconds) {
        double rounds = Math.floor(seconds / period());
        double rest = seconds - rounds * period();
        double bits = 0;
        for (int step = 0; step < ends.length; step++) {
            double length = ends[step] - start(step);
            bits += ratesBps[step] * (rounds * length + Math.max(0, Math.min(length, rest - start(step))));
        }
        return bits;
    }

    double start(int step) {
        return step == 0 ? 0 : ends[step - 1];
    }
}
