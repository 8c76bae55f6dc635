package dev.headroom.precompute.queueing.manysources;

import dev.headroom.precompute.input.config.Link;
import dev.headroom.protocol.table.Allowances;
import dev.headroom.protocol.table.Ladder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;

/** How fast a point's allowance falls as the link loses rate and buffer. */
public record Slope(double perBps, double perBit) {
    /** Of {@link ManySources#logChanceAllowance}, which is linear. */
    static Slope ofChance(double seconds, double twist) {
        return new Slope(twist, twist / seconds);
    }

    /** The tangent of {@link ManySources#logAllowance}. That is convex in the rate and the buffer, so the tangent lies below it. */
    public static Slope ofLoss(Link link, double seconds, double twist, double fillWeight) {
        double lossBps = ManySources.lossBps(link, seconds, twist, fillWeight);
        return lossBps < link.capacityBps()
                ? new Slope(twist, Math.max(0, twist - fillWeight / lossBps) / seconds)
                : new Slope(Math.max(0, twist - 1 / lossBps), twist / seconds);
    }

    /** Rounds against the caller. Each top is also held to those before it, even to those for rates from {@code topBps} up. */
    public static Allowances allowances(
            double topBps, List<Ladder.Rung<double[]>> tops, List<Slope> slopes, Ladder<Double> lostBits) {
        double[] least = new double[slopes.size()];
        Arrays.fill(least, Double.POSITIVE_INFINITY);
        List<Ladder.Rung<float[]>> rungs = new ArrayList<>();
        for (Ladder.Rung<double[]> top : tops) {
            Arrays.setAll(least, point -> Math.min(least[point], top.value()[point]));
            float[] rounded = below(least.length, point -> least[point]);
            if (!rungs.isEmpty()
                    && Arrays.equals(rounded, rungs.get(rungs.size() - 1).value())) {
                rungs.remove(rungs.size() - 1);
            }
            if (top.leastBps() < topBps) {
                rungs.add(new Ladder.Rung<>(top.leastBps(), rounded));
            }
        }
        return new Allowances(
                topBps,
                new Ladder<>(rungs),
                above(least.length, point -> slopes.get(point).perBps),
                above(least.length, point -> slopes.get(point).perBit),
                lostBits);
    }

    /** Floats above these values, and above 0. What is no number counts as infinite. */
    public static float[] above(int length, IntToDoubleFunction values) {
        float[] floats = new float[length];
        for (int at = 0; at < length; at++) {
            float value = (float) values.applyAsDouble(at);
            floats[at] = Float.isNaN(value) ? Float.POSITIVE_INFINITY : Math.nextUp(Math.max(0, value));
        }
        return floats;
    }

    /** Floats below these values. */
    public static float[] below(int length, IntToDoubleFunction values) {
        float[] floats = new float[length];
        for (int at = 0; at < length; at++) {
            floats[at] = Math.nextDown((float) values.applyAsDouble(at));
        }
        return floats;
    }
}
