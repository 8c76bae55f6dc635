package dev.headroom.harness.simulation;

import dev.headroom.harness.sources.WeightedDraw;
import dev.headroom.precompute.traffic.ServiceTime;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** The times of attempts to send a cell, twisted so that one of t seconds is e^(twist × t) times as likely. */
final class Attempts {
    private final ServiceTime service;
    private final double cellSeconds;
    private final double twist;
    private final double logMoment;
    private final WeightedDraw times;

    Attempts(ServiceTime service, double cellSeconds, double twist) {
        this.service = service;
        this.cellSeconds = cellSeconds;
        this.twist = twist;
        logMoment = logMoment(service, twist * cellSeconds);
        times = WeightedDraw.ofWeights(
                service instanceof ServiceTime.Tabulated table ? terms(table, twist * cellSeconds) : new double[] {1});
    }

    /** ln E[e^(twist × t)], for t in cell times; infinite if there is none. */
    static double logMoment(ServiceTime service, double twist) {
        if (service instanceof ServiceTime.Erlang erlang) {
            return -erlang.stages() * Math.log1p(-Math.min(1, twist * erlang.mean() / erlang.stages()));
        }
        return Math.log(
                Arrays.stream(terms((ServiceTime.Tabulated) service, twist)).sum());
    }

    private static double[] terms(ServiceTime.Tabulated table, double twist) {
        return IntStream.range(0, table.times().length)
                .mapToDouble(at -> table.chances()[at] * Math.exp(twist * table.times()[at]))
                .toArray();
    }

    double nextSeconds(SplittableRandom random) {
        if (service instanceof ServiceTime.Erlang erlang) {
            double stages = 0;
            for (int stage = 0; stage < erlang.stages(); stage++) {
                stages += random.nextExponential();
            }
            return stages / (erlang.stages() / (erlang.mean() * cellSeconds) - twist);
        }
        return cellSeconds * ((ServiceTime.Tabulated) service).times()[times.draw(random)];
    }

    /** The logarithm of this time's twisted chance over its true one. */
    double logOdds(double seconds) {
        return twist * seconds - logMoment;
    }
}
