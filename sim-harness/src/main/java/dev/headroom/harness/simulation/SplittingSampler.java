package dev.headroom.harness.simulation;

import dev.headroom.harness.queue.Tally;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.DoubleAccumulator;
import java.util.function.BooleanSupplier;
import java.util.function.Function;

/**
 * Samples one measure's rare loss by multilevel splitting of twisted runs.
 *
 * <p>Time passes in equal steps, and a queue is low while its level is at most the median. Each loss belongs to the
 * last step that began low, so the loss in a step is, on average, what follows a random low moment until the queue is
 * low again. Unlike an empty queue, such moments are common at any load and with any number of queues.
 *
 * <p>A plain run supplies the moments. From them runs climb in stages, and each stage tries copies of those that
 * finished the last one until enough have risen further. Where the twist is good the stages grow long, and this is
 * importance sampling; where it is poor they stay short, and the splitting does the work.
 */
final class SplittingSampler {
    private static final int MOMENTS = 1024;
    private static final int MOST_TRIALS = 100_000;

    /** The rise in level from one stage to the next is steered so that this share of the trials count. */
    private static final double YIELD = 0.15;

    private static final double FIRST_RISE = 0.5;
    private static final double LEAST_RISE = 0.05;

    /** A run whose level has fallen this far is less than half as likely to reach a loss. */
    private static final double FALL = 1.5;

    private static final double PILOT_SECONDS = 0.02;
    private static final double SECONDS_BETWEEN_LOOKS = 0.001;

    /**
     * How to step through a queue.
     *
     * @param start gives an empty run with the mix's calls
     * @param successes how many trials must rise in each stage
     */
    record Model(Function<SplittableRandom, PoissonRun> start, double stepSeconds, int successes) {}

    /** Roughly the processor time for a step and for a copy of a run. */
    record Costs(double stepSeconds, double copySeconds) {}

    private final Model model;
    private final Costs costs;
    private final int measure;
    private final long warmUpSteps;
    private final double leastWeight;
    private final double lowLevel;
    private final DoubleAccumulator unseenWeight;

    /** Runs are not split into parts that stand for an overflow less often than {@code leastPerSecond}. */
    SplittingSampler(Model model, Costs costs, int measure, double warmUpSeconds, double leastPerSecond) {
        this.model = model;
        this.costs = costs;
        this.measure = measure;
        warmUpSteps = (long) Math.ceil(warmUpSeconds / model.stepSeconds);
        leastWeight = leastPerSecond * model.stepSeconds;
        unseenWeight = new DoubleAccumulator(Math::max, leastWeight);
        PoissonRun pilot = model.start.apply(new SplittableRandom(0));
        double[] levels = new double[(int) Math.min(warmUpSteps, (long) (PILOT_SECONDS / costs.stepSeconds) + 1)];
        Tally ignored = new Tally(PoissonSimulator.MOST_MEASURES);
        for (int step = 0; step < levels.length; step++) {
            pilot.advance(model.stepSeconds, ignored);
            levels[step] = pilot.level();
        }
        lowLevel = median(levels);
    }

    private static double median(double[] values) {
        return Arrays.stream(values).sorted().toArray()[values.length / 2];
    }

    /**
     * How often a second the queue might overflow unseen: the most that one trial has stood for in a stage where all
     * failed, in the draws so far.
     */
    double unseenPerSecond() {
        return unseenWeight.get() / model.stepSeconds;
    }

    /** Adds an estimate of the loss in a second to the tally, and returns roughly the processor time taken. */
    double draw(SplittableRandom random, Tally tally, BooleanSupplier late) {
        Draw draw = new Draw(random, late);
        tally.add(measure, 0, draw.roundedUpOrDown(draw.lostInAStep()) / model.stepSeconds);
        return draw.spentSeconds;
    }

    private final class Draw {
        private final SplittableRandom random;
        private final BooleanSupplier late;
        private final Tally tally = new Tally(PoissonSimulator.MOST_MEASURES);
        private double spentSeconds;
        private double nextLookSeconds;
        private boolean stopped;
        private double lost;

        Draw(SplittableRandom random, BooleanSupplier late) {
            this.random = random;
            this.late = late;
        }

        double lostInAStep() {
            List<PoissonRun> low = lowMoments();
            if (low.isEmpty()) {
                sawNothingOf(1.0 / MOMENTS);
                return 0;
            }
            StageRuns parents = new StageRuns(low);
            double goal = lowLevel;
            double rise = FIRST_RISE;
            while (true) {
                goal = Math.max(goal, median(parents.levels())) + rise;
                List<PoissonRun> risen = new ArrayList<>();
                int trials = stage(parents, goal, risen);
                if (risen.isEmpty() || stopped) {
                    return lost;
                }
                parents = new StageRuns(risen);
                double weight = parents.weight();
                double kept = roundedUpOrDown(weight);
                if (kept == 0) {
                    return lost;
                }
                risen.forEach(run -> run.logWeight += Math.log(kept / weight));
                double faster = Math.sqrt(parents.effectiveCount() / trials / YIELD);
                rise = Math.max(LEAST_RISE, rise * Math.max(0.5, Math.min(2, faster)));
            }
        }

        /** Russian roulette: a weight below the least becomes the least or 0, with the same mean. */
        double roundedUpOrDown(double weight) {
            if (weight >= leastWeight) {
                return weight;
            }
            return random.nextDouble() * leastWeight < weight ? leastWeight : 0;
        }

        private List<PoissonRun> lowMoments() {
            PoissonRun run = model.start.apply(random);
            skip(run, warmUpSteps);
            List<PoissonRun> low = new ArrayList<>();
            for (int moment = 0; moment < MOMENTS && !stopped; moment++) {
                skip(run, warmUpSteps / 2 / MOMENTS + 1);
                if (run.level() <= lowLevel) {
                    PoissonRun copy = run.copy();
                    copy.logWeight = -Math.log(MOMENTS);
                    low.add(copy);
                    spend(costs.copySeconds);
                }
            }
            return low;
        }

        /**
         * Counts the losses of the trials that overflow, collects those that reach the goal, and returns the number of
         * trials. The success that ends the stage is left out, since counting it would bias the mean upwards.
         */
        private int stage(StageRuns parents, double goal, List<PoissonRun> risen) {
            double weight = parents.weight();
            double mostTrials = Math.min(MOST_TRIALS, weight / leastWeight);
            int trials = 0;
            int successes = 0;
            double stageLost = 0;
            do {
                PoissonRun run = parents.child(random);
                spend(costs.copySeconds);
                double firstLost = follow(run, goal);
                boolean overflowed = !run.isClimbing();
                boolean success = overflowed || run.level() >= goal;
                if (success && successes++ == model.successes) {
                    break;
                }
                if (overflowed) {
                    stageLost += firstLost + (run.level() > lowLevel ? follow(run, Double.POSITIVE_INFINITY) : 0);
                } else if (success) {
                    run.endClimb();
                    risen.add(run);
                }
                trials++;
            } while (trials < mostTrials && !stopped);
            if (successes == 0) {
                sawNothingOf(weight / trials);
            }
            lost += stageLost / trials;
            for (PoissonRun run : risen) {
                run.logWeight -= Math.log(trials);
            }
            return trials;
        }

        /**
         * Goes on until the goal, a low queue or the loss that ends a climb, and returns the weighted loss. Of the runs
         * that fall far, half are dropped and the others count double.
         */
        private double follow(PoissonRun run, double goal) {
            boolean climbing = run.isClimbing();
            double runLost = 0;
            double level = run.level();
            for (double floor = level - FALL; level < goal && !stopped; ) {
                double stepLost = step(run);
                runLost += stepLost == 0 ? 0 : stepLost * Math.exp(run.logWeight);
                level = run.level();
                if (level <= lowLevel || run.isClimbing() != climbing) {
                    break;
                }
                if (level < floor) {
                    if (random.nextBoolean()) {
                        break;
                    }
                    run.logWeight += Math.log(2);
                    floor -= FALL;
                }
            }
            return runLost;
        }

        private void sawNothingOf(double weight) {
            if (!stopped) {
                unseenWeight.accumulate(weight);
            }
        }

        private void skip(PoissonRun run, long steps) {
            for (long step = 0; step < steps && !stopped; step++) {
                step(run);
            }
        }

        /** Returns the loss in the step. */
        private double step(PoissonRun run) {
            spend(costs.stepSeconds);
            double before = tally.lost(measure);
            run.advance(model.stepSeconds, tally);
            return tally.lost(measure) - before;
        }

        private void spend(double seconds) {
            spentSeconds += seconds;
            if (spentSeconds > nextLookSeconds) {
                nextLookSeconds = spentSeconds + SECONDS_BETWEEN_LOOKS;
                stopped |= late.getAsBoolean();
            }
        }
    }
}
