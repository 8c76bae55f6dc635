package dev.headroom.protocol.table;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A link's {@link Signalling} for each rate below the configured one. Its grid keeps its windows and twists.
 *
 * @param keepsDelay whether the buffer shrinks with the rate
 */
public record SignallingFamily(
        boolean keepsDelay, List<List<Sums>> sums, @Nullable Grid grid) {
    /** A sum for each rate. Its limit is that of its rung, plus {@code limitPerBps} times the rate. */
    public record Sums(Ladder<Signalling.Sum> rungs, double limitPerBps) {
        public Sums {
            boolean inRange = limitPerBps >= 0
                    && Double.isFinite(limitPerBps)
                    && rungs.values().stream()
                            .allMatch(sum -> Double.isFinite(sum.limit())
                                    && Arrays.stream(sum.perClassCall()).allMatch(cost -> cost >= 0));
            if (!inRange) {
                throw new IllegalArgumentException("a sum for lower rates is out of range");
            }
        }

        /** For a sum whose limit is in proportion to the rate. */
        public static Sums proportional(Signalling.Sum sum, double capacityBps) {
            return new Sums(Ladder.of(sum.with(sum.perVariance(), 0)), sum.limit() / capacityBps);
        }

        /** For a sum whose limit stays as far below the rate as it is. */
        public static Sums withFixedMargin(Signalling.Sum sum, double capacityBps) {
            return new Sums(Ladder.of(sum.with(sum.perVariance(), sum.limit() - capacityBps)), 1);
        }

        /** The variance of signalled calls is counted as a share of the rate squared. */
        private Optional<Signalling.Sum> at(double bps, double share) {
            return rungs.at(bps)
                    .map(sum -> sum.with(sum.perVariance() * share * share, sum.limit() + limitPerBps * bps))
                    .filter(sum -> sum.limit() > 0);
        }
    }

    /** Classes that are {@link Known} go by allowances and a gain of their own. */
    public record Grid(Allowances forContracts, Allowances forKnown, double knownLogGain, List<Source> classes) {
        public Grid {
            classes = List.copyOf(classes);
            int points = forContracts.points();
            if (forKnown.points() != points
                    || classes.stream()
                            .anyMatch(source -> source instanceof Known known && known.cumulants.length != points)) {
                throw new IllegalArgumentException("a contract grid's sizes do not match");
            }
        }
    }

    /** What a class is weighed by. */
    public sealed interface Source {
        /** The weight of one call at each point. */
        long[] weigh(ContractGrid forContracts, ContractGrid forKnown);
    }

    /** A class that may send whatever passes its policer. */
    public record Policed(Envelope envelope) implements Source {
        @Override
        public long[] weigh(ContractGrid forContracts, ContractGrid forKnown) {
            return forContracts.weigh(envelope);
        }
    }

    /** A class with these arguments of {@link ContractGrid#weight} at each point. */
    public record Known(float[] cumulants, float[] spreads, double logMean) implements Source {
        public Known {
            if (spreads.length != cumulants.length || !CumulantGrid.arePositive(cumulants)) {
                throw new IllegalArgumentException("a class's cumulants are out of range");
            }
        }

        @Override
        public long[] weigh(ContractGrid forContracts, ContractGrid forKnown) {
            long[] weights = new long[cumulants.length];
            for (int point = 0; point < weights.length; point++) {
                weights[point] = forKnown.weight(point, cumulants[point], spreads[point], 1, logMean);
            }
            return weights;
        }
    }

    public SignallingFamily {
        sums = sums.stream().map(List::copyOf).toList();
    }

    boolean isFor(Signalling configured) {
        int classes = configured.classWeights().length;
        return !sums.isEmpty()
                && sums.stream()
                        .flatMap(List::stream)
                        .flatMap(family -> family.rungs.values().stream())
                        .allMatch(sum -> sum.perClassCall().length == classes)
                && (grid == null
                        || (grid.classes.size() == classes
                                && grid.forContracts.points()
                                        == configured.grid().points()));
    }

    Signalling at(Signalling configured, double configuredBps, double bps) {
        double delaySeconds = configured.delaySeconds() * (keepsDelay ? 1 : configuredBps / bps);
        List<List<Signalling.Sum>> rows = sums.stream()
                .map(row -> row.stream()
                        .flatMap(family -> family.at(bps, bps / configuredBps).stream())
                        .toList())
                .toList();
        if (grid == null) {
            return configured.reduced(
                    configuredBps,
                    delaySeconds,
                    rows,
                    Signalling.NO_GRID,
                    new long[configured.classWeights().length][0]);
        }
        ContractGrid full = configured.grid();
        ContractGrid forContracts = full.with(grid.forContracts.at(bps), full.logGain());
        ContractGrid forKnown = full.with(grid.forKnown.at(bps), grid.knownLogGain);
        return configured.reduced(
                configuredBps,
                delaySeconds,
                rows,
                forContracts,
                grid.classes.stream()
                        .map(source -> source.weigh(forContracts, forKnown))
                        .toArray(long[][]::new));
    }
}
