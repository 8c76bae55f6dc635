package dev.headroom.protocol.table;

import java.util.Arrays;
import java.util.List;

/**
 * How a link takes calls that bring their own descriptor. While it has any, this replaces the link's rules: a mix fits
 * if every row of {@code sums} has a column that holds, or every row of the grid has.
 *
 * @param clr the loss that the link counts for on a path
 * @param delaySeconds the same for queueing delay
 * @param classWeights {@code [class][cell]} of the grid
 */
public record Signalling(
        double clr, double delaySeconds, List<List<Sum>> sums, ContractGrid grid, long[][] classWeights) {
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

    public Signalling {
        sums = sums.stream().map(List::copyOf).toList();
        int classes = classWeights.length;
        int cells = grid.cells();
        boolean sumsMatch = !sums.isEmpty()
                && sums.stream().flatMap(List::stream).allMatch(sum -> sum.perClassCall.length == classes);
        boolean weightsMatch = Arrays.stream(classWeights)
                .allMatch(weights -> weights.length == cells
                        && Arrays.stream(weights).allMatch(weight -> weight >= 0 && weight <= Rule.MAX_WEIGHT));
        if (!sumsMatch || !weightsMatch) {
            throw new IllegalArgumentException("a link's signalling does not match its classes");
        }
    }
}
