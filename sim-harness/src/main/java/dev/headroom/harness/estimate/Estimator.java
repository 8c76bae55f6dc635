package dev.headroom.harness.estimate;

import dev.headroom.harness.queue.Tally;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Repeats an experiment on all cores, in growing rounds, until its verdict is clear or the budget is spent. Work is
 * counted by its nominal cost and each batch of runs has its own seed, so a seed gives the same answer on any machine
 * that is fast enough to finish within the budget.
 */
final class Estimator {
    private static final int FIRST_BATCHES = 32;
    private static final double BATCH_SECONDS = 0.002;

    /** Work goes on after a clear verdict until the interval is this narrow, where the loss itself is wanted. */
    private static final double NARROW = 0.1;

    /** The share of the budget that is spent on measuring a loss that may be too rare to see. */
    private static final double PATIENCE = 0.05;

    /**
     * Each check of the interval is another chance of a wrong verdict. So work ends early only if the verdict would
     * stand with the interval this many times as wide.
     */
    private static final double CLEAR = 1.6;

    private Estimator() {}

    static List<Estimate> estimate(Experiment experiment, Effort effort, String task) {
        long deadline = System.nanoTime() + (long) (effort.budgetSeconds() * 1e9);
        BooleanSupplier late = () -> System.nanoTime() - deadline > 0;
        int runsPerBatch = (int) Math.ceil(BATCH_SECONDS / experiment.costSeconds());
        long affordable =
                Math.max(FIRST_BATCHES, (long) (effort.budgetSeconds() / (runsPerBatch * experiment.costSeconds())));
        SplittableRandom seeds = new SplittableRandom(effort.seed());
        List<RatioSample> samples = emptySamples(experiment);
        for (long done = 0; ; ) {
            long batches = Math.max(FIRST_BATCHES, Math.min(done / 2, affordable / 10));
            Stream.generate(seeds::split).limit(batches).toList().parallelStream()
                    .map(random -> batch(experiment, runsPerBatch, random, late))
                    .toList()
                    .forEach(batch -> IntStream.range(0, samples.size())
                            .forEach(measure -> samples.get(measure).add(batch.get(measure))));
            done += batches;
            List<Estimate> estimates = IntStream.range(0, samples.size())
                    .mapToObj(measure -> samples.get(measure)
                            .estimate(experiment.measures().get(measure), experiment.overflowSize(measure)))
                    .toList();
            // Nominal costs are rough, so an estimate without a verdict gets whatever time is really left.
            boolean over = (done >= affordable && Estimate.worst(estimates).verdict() != Verdict.UNDECIDED)
                    || late.getAsBoolean()
                    || isSettled(
                            Estimate.worst(estimates),
                            effort.measuring()
                                    && (done < PATIENCE * affordable
                                            || (experiment.seesAnyLoss()
                                                    && Estimate.worst(estimates).clr() > 0)));
            effort.progress().advance(task, over ? affordable : Math.min(done, affordable - 1), affordable);
            if (over) {
                return estimates;
            }
        }
    }

    private static boolean isSettled(Estimate estimate, boolean wantsLoss) {
        double loss = estimate.clr();
        double halfWidth = (estimate.high() - estimate.low()) / 2;
        boolean measured = !wantsLoss || halfWidth <= NARROW * loss;
        boolean close = halfWidth <= (wantsLoss ? NARROW / 2 : 2 * NARROW) * loss;
        return switch (estimate.verdict()) {
            case MET -> close || (measured && loss + CLEAR * (estimate.high() - loss) <= estimate.target());
            case MISSED -> measured && loss - CLEAR * (loss - estimate.low()) > estimate.target();
            case AT_TARGET -> close;
            case UNDECIDED -> false;
        };
    }

    private static List<RatioSample> batch(
            Experiment experiment, int runs, SplittableRandom random, BooleanSupplier late) {
        List<RatioSample> samples = emptySamples(experiment);
        for (int run = 0; run < runs; run++) {
            Tally tally = new Tally(samples.size());
            experiment.run(random, tally, late);
            if (late.getAsBoolean()) {
                break;
            }
            for (int measure = 0; measure < samples.size(); measure++) {
                samples.get(measure).add(tally.offered(measure), tally.lost(measure));
            }
        }
        return samples;
    }

    private static List<RatioSample> emptySamples(Experiment experiment) {
        return Stream.generate(RatioSample::new)
                .limit(experiment.measures().size())
                .toList();
    }
}
