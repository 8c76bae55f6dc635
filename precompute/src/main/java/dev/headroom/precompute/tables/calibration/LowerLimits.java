package dev.headroom.precompute.tables.calibration;

import dev.headroom.precompute.queueing.manysources.ManySources;
import dev.headroom.precompute.queueing.manysources.ModelFamily;
import dev.headroom.precompute.queueing.manysources.Region;
import dev.headroom.precompute.queueing.search.Rungs;
import dev.headroom.precompute.queueing.search.Search;
import dev.headroom.precompute.tables.calibration.LeastRates.Line;
import dev.headroom.precompute.tables.calibration.LeastRates.Step;
import dev.headroom.precompute.traffic.OnOff;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;

/** Follows a link's limits for classes alone, and its staircase, down to lower rates, wherever its grid falls short of them. */
public final class LowerLimits {
    /** A limit is left to the grid if that falls short of it by less than this share of the load, even with a call less. */
    private static final double NEGLIGIBLE_SHARE = 0.03;

    /** The grid's error grows fast as a staircase with no more steps than this loses some, so all are followed. */
    private static final int FEW_STEPS = 30;

    /** The most steps of a staircase that are followed; the others go by the step above. */
    private static final int MOST_LINES = 40;

    private final ModelFamily models;
    private final Region atTop;
    private final Region atHalf;

    /** The grid has this calibration at lower rates. */
    public LowerLimits(ModelFamily models, Calibration calibration) {
        this.models = models;
        atTop = calibration.region(models.full());
        atHalf = calibration.region(models.at(Rungs.CLOSE_SHARE * capacityBps()));
    }

    /** {@code alone} has, for each class that has a limit, the models of a link with just that class. */
    public List<Step> alone(Map<Integer, ModelFamily> alone, int[] limits, double work) {
        int[] none = new int[limits.length];
        List<Integer> classes = alone.keySet().stream()
                .sorted()
                .filter(classIndex -> fallsShort(none, classIndex, limits[classIndex], 0))
                .toList();
        return classes.parallelStream()
                .flatMap(classIndex -> {
                    ModelFamily own = Objects.requireNonNull(alone.get(classIndex));
                    double leastShare = own.link().traffic(0) instanceof OnOff ? Rungs.LEAST_SHARE : Rungs.CLOSE_SHARE;
                    Line line = new Line(
                            classIndex,
                            limits[classIndex],
                            0,
                            Math.max(atHalf.room(none, classIndex), likeAtHalf(own, limits[classIndex])),
                            capacityBps(),
                            leastShare * capacityBps());
                    return LeastRates.of(line, new RateSolver(own, new int[1], 0, line), work / classes.size())
                            .stream();
                })
                .toList();
    }

    /** The places are numbers of calls across. */
    public List<Step> mixes(Staircase stairs, double work) {
        int up = 1 - stairs.across();
        int most = stairs.limits().length - 1;
        List<Line> lines = IntStream.iterate(1, calls -> calls <= most, calls -> calls + 1 + most / MOST_LINES)
                .mapToObj(calls -> new Line(
                        calls,
                        (int) stairs.limits()[calls],
                        (int) (stairs.limits()[0] - stairs.limits()[calls]),
                        atHalf.room(across(stairs, calls), up),
                        capacityBps(),
                        Rungs.CLOSE_SHARE * capacityBps()))
                .filter(line -> (most <= FEW_STEPS && line.calls() > 0)
                        || fallsShort(across(stairs, line.place()), up, line.calls(), line.beside()))
                .toList();
        return lines.parallelStream()
                .flatMap(line ->
                        LeastRates.of(
                                line,
                                new RateSolver(models, across(stairs, line.place()), up, line),
                                work / lines.size())
                                .stream())
                .toList();
    }

    /** The calls of a class alone that have the same estimate at half the capacity as these have at the whole. */
    private int likeAtHalf(ModelFamily alone, int calls) {
        double level = alone.full().estimate(new int[] {calls}, 1);
        ManySources half = alone.at(Rungs.CLOSE_SHARE * capacityBps());
        return Search.lastWhole(calls / 2, calls, fewer -> half.estimate(new int[] {fewer}, 1) <= level);
    }

    private boolean fallsShort(int[] others, int classIndex, int calls, int beside) {
        return calls > 0 && calls + 1 - atTop.room(others, classIndex) > NEGLIGIBLE_SHARE * (calls + beside);
    }

    private static int[] across(Staircase stairs, int calls) {
        int[] mix = new int[2];
        mix[stairs.across()] = calls;
        return mix;
    }

    private double capacityBps() {
        return models.link().capacityBps();
    }
}
