package dev.headroom.precompute.tables.calibration;

import dev.headroom.precompute.queueing.manysources.ManySources;
import dev.headroom.precompute.queueing.sampling.Sampler;
import dev.headroom.precompute.queueing.search.Search;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** Finds by sampling how many calls of one class fit beside a mix. Only a limit that a sample supports is returned. */
record SampledLimit(int calls, double work) {
    private static final int MOST_TRIALS = 5;

    /** Trials aim at this share of the target, since no sample can show that a loss exactly on the target meets it. */
    static final double AIM = 0.8;

    /** Where one call is less than this share of the limit, a near miss is good enough. */
    private static final double NEGLIGIBLE_SHARE = 0.004;

    static final double PRECISION = 0.03;

    /** {@code safe} calls are known to fit, and more than {@code most} are of no interest. */
    static SampledLimit beside(ManySources model, int[] others, int classIndex, int safe, int most, double work) {

        IntFunction<int[]> mix = calls -> IntStream.range(0, others.length)
                .map(each -> each == classIndex ? calls : others[each])
                .toArray();
        int passing = Math.max(safe, Search.lastWhole(1, most, calls -> Sampler.isLossless(model, mix.apply(calls))));
        int failing = most + 1;
        double truthOverEstimate = 0.1;
        double workLeft = work;
        for (int trial = 0;
                trial < MOST_TRIALS && failing - passing > 1 + NEGLIGIBLE_SHARE * passing && workLeft > 0;
                trial++) {
            double allowed = AIM / truthOverEstimate;
            int aim = Search.lastWhole(
                    passing,
                    failing - 1,
                    calls -> model.estimate(mix.apply(calls), 1)
                            <= allowed * ClassTargets.linkClr(model, mix.apply(calls)));
            if (aim <= passing && trial > 0 && passing * NEGLIGIBLE_SHARE > 1) {
                break;
            }
            int calls = Math.max(passing + 1, aim);
            double clr = ClassTargets.linkClr(model, mix.apply(calls));
            Sampler.Sample sample =
                    new Sampler(model, mix.apply(calls)).decide(clr, PRECISION, Math.min(workLeft, work / 2));
            workLeft -= sample.work();
            if (sample.upper() <= clr) {
                passing = calls;
            } else {
                failing = calls;
            }
            if (Double.isFinite(sample.upper())) {
                truthOverEstimate = Math.max(sample.loss(), AIM * sample.upper()) / model.estimate(mix.apply(calls), 1);
            }
        }
        return new SampledLimit(passing, work - workLeft);
    }
}
