package dev.headroom.harness.simulation;

import dev.headroom.precompute.traffic.Packets;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.LongFunction;

/**
 * Extra packets from a few calls. One of several parallel queues often overflows because the calls that are bound to it
 * send much while the rest send as usual, which a twist of all calls would never show.
 */
final class Focus {
    static final Focus NONE = new Focus(new long[0], new double[0], 0);

    /** In rising order. */
    private final long[] calls;

    private final double[] packetsPerSlot;
    final double extraPerSlot;

    private Focus(long[] calls, double[] packetsPerSlot, double extraPerSlot) {
        this.calls = calls;
        this.packetsPerSlot = packetsPerSlot;
        this.extraPerSlot = extraPerSlot;
    }

    /** Calls of load ρ that overflow a queue by themselves most likely do so at a load of about 1 − ln ρ. */
    static Focus on(long[] calls, LongFunction<Packets> trafficOf, double slotSeconds) {
        Arrays.sort(calls);
        double[] perSlot = new double[calls.length];
        double packets = 0;
        double load = 0;
        for (int at = 0; at < calls.length; at++) {
            Packets traffic = trafficOf.apply(calls[at]);
            perSlot[at] = traffic.perSecond() * slotSeconds;
            packets += perSlot[at];
            load += perSlot[at] * traffic.cells().mean();
        }
        return load == 0 || load >= 1 ? NONE : new Focus(calls, perSlot, (1 - Math.log(load) - load) * packets / load);
    }

    /** Slots to the next extra packet. */
    double nextGap(SplittableRandom random) {
        return extraPerSlot == 0 ? Double.POSITIVE_INFINITY : random.nextExponential() / extraPerSlot;
    }

    long nextCall(SplittableRandom random) {
        return calls[random.nextInt(calls.length)];
    }

    /** The logarithm of how much more often this call sends. */
    double logOdds(long call) {
        int at = Arrays.binarySearch(calls, call);
        return at < 0 ? 0 : Math.log1p(extraPerSlot / calls.length / packetsPerSlot[at]);
    }
}
