package dev.headroom.protocol.table;

import java.util.Arrays;
import java.util.List;

/**
 * How a link takes calls that bring their own descriptor. While it has any, this replaces the link's rules: a mix fits
 * if every row of {@code sums} has a column that holds, or every row of the grid has.
 *
 * @param clr the loss that the link counts for on a path
 * @param delaySeconds the same for queueing delay
 *
 * @param classWeights {@code [class][cell]} of the grid
 * @param mtuBytes 0 if the link has none
 * @param eachCall whether every signalled call has the link's target as its own
 * @param classStrictness for each class, the {@link Strictness} that holds while it has calls
 */
public record Signalling(
        double clr,
        double delaySeconds,
        List<List<Sum>> sums,
        ContractGrid grid,
        long[][] classWeights,
        int mtuBytes,
        boolean eachCall,
        int[] classStrictness) {
    /** A linear condition on the calls of each class, and on the totals of the signalled calls. */
    public record Sum(
            double[] perClassCall,
            double perCall,
            double perPeakBit,
            double perSustainedBit,
            double perClumpCell,
            double limit) {}

    /** For a link with sums alone. */
    public static final ContractGrid NO_GRID = new ContractGrid(new double[0], new double[0], new double[0]);

    /** For a link with no MTU, and no target but its own. */
    public Signalling(double clr, double delaySeconds, List<List<Sum>> sums, ContractGrid grid, long[][] classWeights) {
        this(clr, delaySeconds, sums, grid, classWeights, 0, false, new int[classWeights.length]);
    }

    public Signalling {
        sums = sums.stream().map(List::copyOf).toList();
        int classes = classWeights.length;
        int cells = grid.cells();
        boolean sumsMatch = !sums.isEmpty()
                && sums.stream().flatMap(List::stream).allMatch(sum -> sum.perClassCall.length == classes);
        boolean weightsMatch = Arrays.stream(classWeights)
                .allMatch(weights -> weights.length == cells
                        && Arrays.stream(weights).allMatch(weight -> weight >= 0 && weight <= Rule.MAX_WEIGHT));
        boolean stepsMatch = classStrictness.length == classes
                && Arrays.stream(classStrictness).allMatch(steps -> steps >= 0 && steps <= Strictness.MOST);
        if (!sumsMatch || !weightsMatch || !stepsMatch) {
            throw new IllegalArgumentException("a link's signalling does not match its classes");
        }
    }

    /** What a link of format 1 has: no MTU, and no target but its own. */
    boolean isPlain() {
        return mtuBytes == 0 && !eachCall && Arrays.stream(classStrictness).allMatch(steps -> steps == 0);
    }
}
