package dev.headroom.protocol.table;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A rule for each rate below a link's configured one. */
public sealed interface RuleFamily {
    /** A rate above 0, and the link's signalling at that rate. */
    record Rate(LinkTable configured, double bps, @Nullable Signalling signalling) {}

    /** Empty if it admits nothing at this rate. */
    Optional<Rule> at(Rate rate);

    /** Whether it suits a link with so many classes. */
    boolean isFor(int classes);

    /** From {@code leastBps[step]} up, the limit at {@code places[step]} is at least {@code limits[step]}. */
    record Steps(double[] leastBps, int[] places, int[] limits) {
        /** One more than the last place. */
        public static final int MAX_PLACES = 1024;

        public Steps {
            if (places.length != leastBps.length
                    || limits.length != leastBps.length
                    || !IntStream.range(0, places.length)
                            .allMatch(step -> places[step] >= 0 && places[step] < MAX_PLACES && limits[step] >= 0)) {
                throw new IllegalArgumentException("a step of a limit is out of range");
            }
        }

        /** The limit at each place, up to the last that has one. */
        private int[] at(double bps) {
            int[] most = new int[MAX_PLACES];
            int length = 0;
            for (int step = 0; step < places.length; step++) {
                if (leastBps[step] <= bps) {
                    most[places[step]] = Math.max(most[places[step]], limits[step]);
                    length = Math.max(length, places[step] + 1);
                }
            }
            return Arrays.copyOf(most, length);
        }
    }

    /** A {@link Rule.Count}, with a place for each class. */
    record Counts(Steps steps) implements RuleFamily {
        @Override
        public Optional<Rule> at(Rate rate) {
            return Optional.of(new Rule.Count(
                    Arrays.copyOf(steps.at(rate.bps), rate.configured.classIds().size())));
        }

        @Override
        public boolean isFor(int classes) {
            return Arrays.stream(steps.places).allMatch(place -> place < classes);
        }
    }

    /** A staircase of two classes. A place is a number of calls of the class {@code across}; a step holds for fewer too. */
    record Stairs(int across, Steps steps) implements RuleFamily {
        @Override
        public Optional<Rule> at(Rate rate) {
            long[] limits = Arrays.stream(steps.at(rate.bps)).asLongStream().toArray();
            for (int place = limits.length - 2; place >= 0; place--) {
                limits[place] = Math.max(limits[place], limits[place + 1]);
            }
            return limits.length == 0 ? Optional.empty() : Optional.of(Rule.Frontier.ofCalls(across, limits));
        }

        @Override
        public boolean isFor(int classes) {
            return classes == 2 && (across == 0 || across == 1);
        }
    }

    /** Rules for the configured rate, whose limits fall in proportion to the rate. */
    record Scaled(Ladder<Rule> rules) implements RuleFamily {
        @Override
        public Optional<Rule> at(Rate rate) {
            return rules.at(rate.bps).flatMap(rule -> scaled(rule, rate.bps, rate.configured.capacityBps()));
        }

        @Override
        public boolean isFor(int classes) {
            return rules.values().stream().allMatch(rule -> rule.classCount() == classes);
        }

        private static Optional<Rule> scaled(Rule rule, double bps, double fullBps) {
            if (rule instanceof Rule.Count count) {
                return Optional.of(new Rule.Count(Arrays.stream(count.limits())
                        .map(limit -> (int) scaled(limit, bps, fullBps))
                        .toArray()));
            }
            if (rule instanceof Rule.Frontier frontier) {
                long step = scaled(frontier.step(), bps, fullBps);
                return step == 0
                        ? Optional.empty()
                        : Optional.of(new Rule.Frontier(
                                frontier.acrossWeights(),
                                frontier.upWeights(),
                                step,
                                scaled(frontier.upLimits(), bps, fullBps)));
            }
            return Optional.of(new Rule.Grid(((Rule.Grid) rule)
                    .rows().stream()
                            .map(row -> new Rule.Row(scaled(row.limits(), bps, fullBps), row.weights()))
                            .toList()));
        }

        private static long[] scaled(long[] limits, double bps, double fullBps) {
            return Arrays.stream(limits)
                    .map(limit -> scaled(limit, bps, fullBps))
                    .toArray();
        }

        private static long scaled(long limit, double bps, double fullBps) {
            return (long) ((double) limit * bps / fullBps);
        }
    }

    /**
     * The rows of the grid for the rate, those of each grid above it at its lowest rate, and the {@code ceiling}. So a lower
     * rate never admits more.
     */
    record Grids(Ladder<CumulantGrid> grids, List<Rule.Row> ceiling) implements RuleFamily {
        public Grids {
            ceiling = List.copyOf(ceiling);
        }

        @Override
        public Optional<Rule> at(Rate rate) {
            List<Rule.Row> rows = new ArrayList<>(ceiling);
            for (Ladder.Rung<CumulantGrid> rung : grids.rungs()) {
                rows.addAll(rung.value().at(Math.max(rate.bps, rung.leastBps())));
                if (rung.leastBps() <= rate.bps) {
                    return Optional.of(new Rule.Grid(rows));
                }
            }
            return Optional.empty();
        }

        @Override
        public boolean isFor(int classes) {
            return Stream.concat(
                            grids.values().stream().map(grid -> grid.logMeans().length),
                            ceiling.stream().map(row -> row.weights().length))
                    .allMatch(count -> count == classes);
        }
    }

    /** What the link's signalling says of classes, so that a class gets the same answers as its descriptor. */
    enum Signalled implements RuleFamily {
        SUMS,
        GRID;

        @Override
        public Optional<Rule> at(Rate rate) {
            Signalling signalling = rate.signalling;
            if (signalling == null) {
                return Optional.empty();
            }
            if (this == SUMS) {
                return signalling.sums().stream().anyMatch(List::isEmpty)
                        ? Optional.empty()
                        : Optional.of(Budget.rule(signalling.sums()));
            }
            return signalling.grid().points() == 0 ? Optional.empty() : Optional.of(signalling.gridRule(rate.bps));
        }

        @Override
        public boolean isFor(int classes) {
            return true;
        }
    }
}
