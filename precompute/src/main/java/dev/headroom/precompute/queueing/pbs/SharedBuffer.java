package dev.headroom.precompute.queueing.pbs;

import dev.headroom.precompute.traffic.Distribution;
import dev.headroom.precompute.traffic.ServiceTime;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.FastMath;

/**
 * The model of Ahn and Lee (1999). Cells of two priorities arrive as Poisson streams at one server with {@code places}
 * waiting places. Those of low priority are lost once {@code threshold} cells wait. An attempt to send fails with
 * chance {@code feedback}, and is then repeated at once.
 */
public record SharedBuffer(
        double highRate, double lowRate, double feedback, int threshold, int places, ServiceTime service) {
    public static final int MAX_PLACES = 100_000;

    /** The most arrivals in one attempt, on average. */
    public static final double MAX_LOAD = 100;

    public double rate() {
        return highRate + lowRate;
    }

    /** The mean time to send a cell, repeats included: (2.42). */
    public double totalService() {
        return service.mean() / (1 - feedback);
    }

    public SharedBuffer sized(int otherThreshold, int otherPlaces) {
        return new SharedBuffer(highRate, lowRate, feedback, otherThreshold, otherPlaces, service);
    }

    /** The chance of each number of arrivals during one attempt. */
    double[] arrivalsPerAttempt() {
        if (service instanceof ServiceTime.Erlang erlang) {
            double perStage = rate() * erlang.mean() / erlang.stages();
            DoubleStream.Builder chances = DoubleStream.builder();
            double chance = FastMath.exp(-erlang.stages() * FastMath.log1p(perStage));
            for (int count = 0; chance > Spread.NEGLIGIBLE; count++) {
                chances.add(chance);
                chance *= perStage / (1 + perStage) * (erlang.stages() + count) / (count + 1);
            }
            return chances.build().toArray();
        }
        ServiceTime.Tabulated table = (ServiceTime.Tabulated) service;
        List<Distribution> counts = Arrays.stream(table.times())
                .mapToObj(time -> Distribution.poisson(rate() * time))
                .toList();
        return IntStream.rangeClosed(
                        0, counts.stream().mapToInt(Distribution::max).max().orElseThrow())
                .mapToDouble(count -> IntStream.range(0, counts.size())
                        .mapToDouble(at -> table.chances()[at] * counts.get(at).chance(count))
                        .sum())
                .toArray();
    }
}
