package dev.headroom.protocol.table;

import dev.headroom.protocol.Descriptor;
import dev.headroom.protocol.Outcome;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * How a link admits signalled calls, which bring a descriptor in place of a class. While it carries any, this replaces
 * the link's rules: a mix fits if every row of {@code sums} has a column that holds, or every row of the grid has.
 *
 * @param clr the link's loss target, which is added up along a path for a call that asks for a CLR
 * @param delaySeconds its longest queueing delay, added up in the same way
 * @param classWeights {@code [class][point]} of the grid
 * @param mtuBytes 0 if the link has none
 * @param classStrictness for each class, the {@link Strictness} that holds while it has calls
 * @param overbook descriptors are weighed as if they were this many times smaller
 * @param configuredBps in a table for a reduced rate, the rate at which strictness is still worked out, so that a lower rate
 * never relaxes it; else 0
 */
public record Signalling(
        double clr,
        double delaySeconds,
        List<List<Sum>> sums,
        ContractGrid grid,
        long[][] classWeights,
        int mtuBytes,
        Promise promise,
        int[] classStrictness,
        double overbook,
        double configuredBps) {
    /** Which signalled calls have their own loss held to a target. The order is part of the table format. */
    public enum Promise {
        TO_THOSE_THAT_ASK,
        TO_ALL,
        TO_NONE
    }

    /**
     * A linear condition on the calls of each class, and on the totals of the signalled calls. The last two of these are those of
     * {@link Guerin}, the variance as a share of the capacity squared.
     */
    public record Sum(
            double[] perClassCall,
            double perCall,
            double perPeakBit,
            double perSustainedBit,
            double perClumpCell,
            double perFluidBit,
            double perVariance,
            double limit) {
        /** Forgives the last bits of a double, so that calls which fill a link exactly still fit. */
        private static final double ROUNDING = 1 + 1e-14;

        public Sum(
                double[] perClassCall,
                double perCall,
                double perPeakBit,
                double perSustainedBit,
                double perClumpCell,
                double limit) {
            this(perClassCall, perCall, perPeakBit, perSustainedBit, perClumpCell, 0, 0, limit);
        }

        Sum with(double otherPerVariance, double otherLimit) {
            return new Sum(
                    perClassCall,
                    perCall,
                    perPeakBit,
                    perSustainedBit,
                    perClumpCell,
                    perFluidBit,
                    otherPerVariance,
                    otherLimit);
        }

        private boolean holds(int[] classCalls, long[] totals, double overbook) {
            double total = perCall * (double) totals[Weights.CALLS]
                    + perClumpCell * Weights.CLUMP_UNIT * (double) totals[Weights.CLUMP]
                    + Byte.SIZE
                            * (perPeakBit * (double) totals[Weights.PEAK_BYTES]
                                    + perSustainedBit * (double) totals[Weights.SUSTAINED_BYTES])
                            / overbook
                    + perFluidBit * (double) totals[Weights.FLUID_BITS]
                    + perVariance * Weights.VARIANCE_UNIT * (double) totals[Weights.VARIANCE];
            for (int classIndex = 0; classIndex < classCalls.length; classIndex++) {
                total += classCalls[classIndex] == 0 ? 0 : classCalls[classIndex] * perClassCall[classIndex];
            }
            return total <= limit * ROUNDING;
        }
    }

    /** For a link with sums alone. */
    public static final ContractGrid NO_GRID =
            new ContractGrid(new double[0], new double[0], new double[0], BurstTable.NONE, 0);

    /** For a link with no MTU, and no target but its own. */
    public Signalling(double clr, double delaySeconds, List<List<Sum>> sums, ContractGrid grid, long[][] classWeights) {
        this(
                clr,
                delaySeconds,
                sums,
                grid,
                classWeights,
                0,
                Promise.TO_THOSE_THAT_ASK,
                new int[classWeights.length],
                1,
                0);
    }

    public Signalling {
        sums = sums.stream().map(List::copyOf).toList();
        LinkPolicy.checkOverbook(overbook);
        int classes = classWeights.length;
        int points = grid.points();
        boolean sumsMatch = !sums.isEmpty()
                && sums.stream().flatMap(List::stream).allMatch(sum -> sum.perClassCall.length == classes);
        boolean weightsMatch = Arrays.stream(classWeights)
                .allMatch(weights -> weights.length == points
                        && Arrays.stream(weights).allMatch(weight -> weight >= 0 && weight <= Rule.MAX_WEIGHT));
        boolean stepsMatch = classStrictness.length == classes
                && Arrays.stream(classStrictness).allMatch(steps -> steps >= 0 && steps <= Strictness.MOST);
        if (!sumsMatch || !weightsMatch || !stepsMatch) {
            throw new IllegalArgumentException("a link's signalling does not match its classes");
        }
    }

    /**
     * The reason why even the idle link must refuse a valid descriptor, or {@link Outcome#FITS}. The loss and delay of
     * the whole path are not checked here.
     */
    public Outcome check(Descriptor asked) {
        if (mtuBytes > 0 && asked.maxPacketBytes() > mtuBytes) {
            return Outcome.BAD_DESCRIPTOR;
        }
        // A UBR call can reserve a minimum rate, but gets no promise of loss or delay.
        return asked.category() == Descriptor.Category.UBR || (asked.clr() > 0 && promise == Promise.TO_NONE)
                ? Outcome.QOS_UNAVAILABLE
                : Outcome.FITS;
    }

    /**
     * The {@link Strictness} that a call needs. It may lose {@code lossSlack} times the link's target, which is
     * infinite if it asked for no CLR.
     */
    public int strictness(double exposure, double lossSlack) {
        return Strictness.of(exposure, promise == Promise.TO_ALL ? Math.min(1, lossSlack) : lossSlack);
    }

    /** {@code totals} are the sums of the signalled calls' {@link Weights#totals}. Allocates nothing. */
    public boolean sumsHold(int[] classCalls, long[] totals) {
        for (int row = 0; row < sums.size(); row++) {
            List<Sum> columns = sums.get(row);
            int column = 0;
            while (column < columns.size() && !columns.get(column).holds(classCalls, totals, overbook)) {
                column++;
            }
            if (column == columns.size()) {
                return false;
            }
        }
        return true;
    }

    /** The grid as an ordinary rule, so that a contract class gets the very same answers as its descriptor. */
    public Rule gridRule(double capacityBps) {
        double logCapacityCells = Strictness.logCapacityCells(capacityBps);
        return new Rule.Grid(IntStream.concat(IntStream.of(0), Arrays.stream(classStrictness))
                .distinct()
                .boxed()
                .flatMap(steps ->
                        IntStream.range(0, grid.windows().length).mapToObj(row -> row(row, steps, logCapacityCells)))
                .toList());
    }

    /**
     * A row at a strictness above 0 has one more column, which holds while no class that needs that strictness has a
     * call.
     */
    private Rule.Row row(int row, int steps, double logCapacityCells) {
        int first = row * ContractGrid.COLUMNS;
        long[] limits = new long[ContractGrid.COLUMNS + Math.min(1, steps)];
        Arrays.setAll(
                limits,
                column -> column < ContractGrid.COLUMNS ? grid.limit(first + column, steps, logCapacityCells) : 0);
        long[][] weights = new long[classWeights.length][limits.length];
        for (int classIndex = 0; classIndex < weights.length; classIndex++) {
            Arrays.fill(weights[classIndex], classStrictness[classIndex] == steps ? 1 : 0);
            System.arraycopy(classWeights[classIndex], first, weights[classIndex], 0, ContractGrid.COLUMNS);
        }
        return new Rule.Row(limits, weights);
    }

    /** The same promises, with the figures of a rate below {@code fromBps}. */
    Signalling reduced(
            double fromBps,
            double otherDelay,
            List<List<Sum>> otherSums,
            ContractGrid otherGrid,
            long[][] otherWeights) {
        return new Signalling(
                clr,
                otherDelay,
                otherSums,
                otherGrid,
                otherWeights,
                mtuBytes,
                promise,
                classStrictness,
                overbook,
                fromBps);
    }

    /** Whether version 1 of the table file can store this. */
    boolean isPlain() {
        return mtuBytes == 0
                && overbook == 1
                && promise == Promise.TO_THOSE_THAT_ASK
                && grid.bursts().isEmpty()
                && Arrays.stream(classStrictness).allMatch(steps -> steps == 0)
                && sums.stream().flatMap(List::stream).allMatch(sum -> sum.perFluidBit == 0 && sum.perVariance == 0);
    }
}
