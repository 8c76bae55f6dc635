package dev.headroom.harness.simulation;

import dev.headroom.precompute.traffic.Contract;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** A rate that goes through the same steps for ever. Step i ends at {@code ends[i]} into the cycle. */
public record Cycle(double[] ends, double[] ratesBps) {
    /** The greediest traffic of a contract, read backwards in time: silence, a spell at the sustained rate, the burst. */
    public static Cycle backwards(Contract contract, double holdSeconds) {
        double silence = contract.mbs() / contract.scr() - contract.burstSeconds();
        return new Cycle(
                new double[] {silence, silence + holdSeconds, silence + holdSeconds + contract.burstSeconds()},
                new double[] {0, contract.meanBps(), contract.peakBps()});
    }

    public double period() {
        return ends[ends.length - 1];
    }

    public DoubleStream stepStarts() {
        return IntStream.range(0, ends.length).mapToDouble(this::start);
    }

    /** From the start of a cycle. */
    public double bitsUpTo(double seconds) {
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
