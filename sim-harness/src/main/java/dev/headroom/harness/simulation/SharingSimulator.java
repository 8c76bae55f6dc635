package dev.headroom.harness.simulation;

import dev.headroom.harness.queue.Tally;
import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.input.config.Method;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** Poisson cells of two priorities at one server, with a threshold, and attempts that may fail and be repeated. */
final class SharingSimulator extends PoissonSimulator {
    private static final int HIGH = 0;
    private static final int LOW = 1;

    /**
     * An irrational factor for the step. Steps of whole attempts would always meet a busy server at the same point of
     * an attempt.
     */
    private static final double OFF_BEAT = Math.sqrt(2);

    private final Method.Pbs pbs;
    private final double places;

    SharingSimulator(Link link, Method.Pbs pbs) {
        super(link);
        this.pbs = pbs;
        places = link.bufferCells();
    }

    @Override
    public List<Measure> measures() {
        return List.of(new Measure(Measure.HIGH_PRIORITY, link.clr()), new Measure(Measure.LOW_PRIORITY, pbs.lowClr()));
    }

    @Override
    double load(int[] mix) {
        return super.load(mix) * cellTimes();
    }

    @Override
    public double overflowSize(int[] mix, int measure) {
        return offeredPerSecond(mix, measure) > 0 ? lossesInARow(mix) : 0;
    }

    /** Above the threshold the queue moves with the high priority's load alone, which may be the nearer to 1. */
    @Override
    public double warmUpSeconds(int[] mix) {
        return Math.max(super.warmUpSeconds(mix), super.warmUpSeconds(only(HIGH, mix))) * Math.max(1, cellTimes());
    }

    @Override
    public Multiplexer start(SplittableRandom random) {
        Source plain = plain(random);
        return new Run(new Sources(plain, plain, plain, HIGH), random);
    }

    @Override
    double offeredPerSecond(int[] mix, int measure) {
        return cellsOrPacketsPerSecond(only(measure, mix), true);
    }

    @Override
    SplittingSampler.Model model(int[] mix, int measure) {
        Function<SplittableRandom, Source> below = twisted(mix, mix, measure);
        Function<SplittableRandom, Source> above = measure == LOW ? below : twisted(mix, only(HIGH, mix), measure);
        return new SplittingSampler.Model(
                random -> {
                    Sources sources = new Sources(plain(random), below.apply(random), above.apply(random), measure);
                    return new Run(sources, random).with(mix);
                },
                OFF_BEAT * cellSeconds * cellTimes() * packetsInAStep(top(measure)),
                SUCCESSES);
    }

    private int priority(int classIndex) {
        return classes[classIndex].lowPriority() ? LOW : HIGH;
    }

    private int[] only(int priority, int[] mix) {
        return IntStream.range(0, mix.length)
                .map(classIndex -> priority(classIndex) == priority ? mix[classIndex] : 0)
                .toArray();
    }

    /** The mean time to send a cell, repeats included, in cell times. */
    private double cellTimes() {
        return pbs.service().mean() / (1 - pbs.retransmission());
    }

    /** A cell of this priority is lost once so many wait. */
    private double top(int priority) {
        return priority == LOW ? pbs.threshold() : places;
    }

    private Source plain(SplittableRandom random) {
        return new Source(
                new PacketStream(classes, random),
                classIndex -> false,
                new Attempts(pbs.service(), cellSeconds, 0),
                0,
                0);
    }

    /** More cells of the calls that are let in, longer attempts and more failures, as before an overflow. */
    private Function<SplittableRandom, Source> twisted(int[] mix, int[] letIn, int measure) {
        double perSecond = cellsOrPacketsPerSecond(letIn, true);
        double perCell = PoissonTwist.strongest(trial -> {
            double extraPerCellTime = cellSeconds * perSecond * Math.expm1(trial);
            // More than a buffer of cells while one is sent would overshoot the likeliest overflow.
            return extraPerCellTime * cellTimes() <= top(measure) + 1
                    && Attempts.logMoment(pbs.service(), extraPerCellTime) + logEnding(trial) <= 0;
        });
        IntPredicate twists = classIndex -> letIn[classIndex] > 0;
        PoissonTwist twist =
                new PoissonTwist(classes, mix, classIndex -> size -> twists.test(classIndex) ? perCell : 0);
        Attempts attempts = new Attempts(pbs.service(), cellSeconds, twist.extraPerSecond);
        return random -> new Source(twist.stream(random), twists, attempts, perCell, perSecond);
    }

    /** The log moment of the change in the queue at the end of an attempt. */
    private double logEnding(double perCell) {
        return Math.log(pbs.retransmission() + (1 - pbs.retransmission()) * Math.exp(-perCell));
    }

    /** Cells and attempts, in which the classes that {@code twists} names send e^{@code perCell} times as often. */
    private final class Source {
        final PacketStream cells;
        final IntPredicate twists;
        final Attempts attempts;
        final double perCell;
        final double extraPerSecond;
        final double logEnding;
        final double failure;

        /** The cells that gather in a second on the way to an overflow. */
        final double gathering;

        Source(PacketStream cells, IntPredicate twists, Attempts attempts, double perCell, double perSecond) {
            this.cells = cells;
            this.twists = twists;
            this.attempts = attempts;
            this.perCell = perCell;
            extraPerSecond = perSecond * Math.expm1(perCell);
            gathering = perCell == 0 ? perSecond : extraPerSecond / perCell;
            logEnding = logEnding(perCell);
            failure = pbs.retransmission() / Math.exp(logEnding);
        }
    }

    /** What a run and its copies draw from: untwisted, or twisted for either side of the threshold. */
    private record Sources(Source plain, Source below, Source above, int measure) {
        /**
         * A queue that has climbed to the threshold slowly stays near it, and has many tries at the steeper rest. So
         * it gets this many cells further without a twist, unless the threshold is no rare height at all.
         */
        double freeCells(int threshold) {
            return below.perCell * threshold < 1
                    ? 0
                    : Math.rint(Math.log(above.perCell / below.perCell) / above.perCell);
        }
    }

    private final class Run extends PoissonRun {
        private final Sources sources;
        private final SplittableRandom random;
        private final double freeCells;
        private int inSystem;
        private double untilAttemptEnds;

        Run(Sources sources, SplittableRandom random) {
            super(TWISTED);
            this.sources = sources;
            this.random = random;
            freeCells = sources.freeCells(pbs.threshold());
        }

        @Override
        PoissonRun copy() {
            Run copy = new Run(sources, random);
            copy.inSystem = inSystem;
            copy.untilAttemptEnds = untilAttemptEnds;
            return copy;
        }

        /** A long attempt counts for the cells that will gather behind it. */
        @Override
        double level() {
            if (inSystem == 0) {
                return 0;
            }
            double room = Math.max(0, pbs.threshold() - (inSystem - 1));
            double secondsBelow = Math.min(untilAttemptEnds, room / sources.below.gathering);
            double waiting = inSystem
                    - 1
                    + secondsBelow * sources.below.gathering
                    + (untilAttemptEnds - secondsBelow) * sources.above.gathering;
            waiting = Math.min(waiting, top(sources.measure) + 1);
            double over = Math.max(0, waiting - pbs.threshold());
            return sources.below.perCell * (waiting - over) + sources.above.perCell * Math.max(0, over - freeCells);
        }

        @Override
        public void setCalls(int classIndex, int calls) {
            sources.plain.cells.setCalls(classIndex, calls);
        }

        @Override
        public void advance(double seconds, Tally tally) {
            for (double left = seconds; left > 0; ) {
                double gap = drawn().cells.nextGap();
                double untilEnd = inSystem > 0 ? untilAttemptEnds : Double.POSITIVE_INFINITY;
                double passed = Math.min(left, Math.min(gap, untilEnd));
                addLogOdds(TWISTED, -twist().extraPerSecond * passed);
                untilAttemptEnds -= passed;
                left -= passed;
                if (passed == untilEnd) {
                    endAttempt();
                } else if (passed == gap) {
                    arrive(tally);
                }
            }
        }

        private Source twist() {
            int over = inSystem - 1 - pbs.threshold();
            return over < 0 ? sources.below : over < freeCells ? sources.plain : sources.above;
        }

        private Source drawn() {
            return way() == TWISTED ? twist() : sources.plain;
        }

        private void arrive(Tally tally) {
            int classIndex = drawn().cells.nextClass();
            addLogOdds(TWISTED, twist().twists.test(classIndex) ? twist().perCell : 0);
            int priority = priority(classIndex);
            boolean lost = inSystem - 1 >= top(priority);
            tally.add(priority, 1, lost ? 1 : 0);
            if (lost && priority == sources.measure) {
                endClimb();
            } else if (!lost && inSystem++ == 0) {
                beginAttempt();
            }
        }

        private void endAttempt() {
            int sent = random.nextDouble() < drawn().failure ? 0 : 1;
            addLogOdds(TWISTED, -twist().logEnding - twist().perCell * sent);
            inSystem -= sent;
            if (inSystem > 0) {
                beginAttempt();
            }
        }

        private void beginAttempt() {
            untilAttemptEnds = drawn().attempts.nextSeconds(random);
            addLogOdds(TWISTED, twist().attempts.logOdds(untilAttemptEnds));
        }
    }
}
