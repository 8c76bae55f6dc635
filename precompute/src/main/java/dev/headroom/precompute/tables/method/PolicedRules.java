package dev.headroom.precompute.tables.method;

import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.queueing.policed.ContractGrids;
import dev.headroom.precompute.tables.calibration.Calibration;
import dev.headroom.protocol.table.ContractGrid;
import dev.headroom.protocol.table.Rule;
import dev.headroom.protocol.table.Strictness;
import java.util.Arrays;
import java.util.stream.IntStream;

/** How method auto weighs contracts and descriptors, and the other classes while any of those is up. */
record PolicedRules(Link link, ContractGrid grid, long[][] classWeights) {
    /**
     * For most bursty contracts, the estimate is twelve or more times the loss under the worst pattern that verify finds.
     * Half of that factor is used to admit more. Calls that clump by their CDVT leave less to spare: at 9, one random
     * link is just above its target.
     */
    private static final double GAIN = 6;

    /** Where steady calls leave little room for a few large ones, the estimate was found to be a third of the loss. */
    private static final double STEADY_GAIN = 0.25;

    static PolicedRules cautious(Link link) {
        ContractGrid grid = ContractGrids.cautious(link, link.clr() * Calibration.NONE.gain());
        return of(link, grid, grid);
    }

    /** Classes keep their own calibration, so a policed call costs them only its own weight. */
    static PolicedRules tight(Link link, Calibration classes) {
        return of(
                link,
                ContractGrids.tight(link, link.clr() * STEADY_GAIN, link.clr() * GAIN, 1),
                ContractGrids.tight(
                        link,
                        link.clr() * STEADY_GAIN * classes.fillWeight(),
                        link.clr() * classes.gain(),
                        classes.fillWeight()));
    }

    private static PolicedRules of(Link link, ContractGrid forContracts, ContractGrid forClasses) {
        return new PolicedRules(
                link,
                forContracts,
                link.classes().parallelStream()
                        .map(entry -> ContractGrids.weights(forContracts, forClasses, entry.traffic()))
                        .toArray(long[][]::new));
    }

    /** The grid as an ordinary rule, so that a contract class gets the very same answers as its descriptor. */
    Rule rule() {
        int[] strictness = ContractGrids.strictness(link);
        return new Rule.Grid(IntStream.concat(IntStream.of(0), Arrays.stream(strictness))
                .distinct()
                .boxed()
                .flatMap(
                        steps -> IntStream.range(0, grid.windows().length).mapToObj(row -> row(row, steps, strictness)))
                .toList());
    }

    /**
     * A row at a strictness above 0 has one more column, which holds while no class that needs that strictness has a
     * call.
     */
    private Rule.Row row(int row, int steps, int[] strictness) {
        int first = row * ContractGrid.COLUMNS;
        long[] limits = new long[ContractGrid.COLUMNS + Math.min(1, steps)];
        double logCapacityCells = Strictness.logCapacityCells(link.capacityBps());
        Arrays.setAll(
                limits,
                column -> column < ContractGrid.COLUMNS ? grid.limit(first + column, steps, logCapacityCells) : 0);
        long[][] weights = new long[classWeights.length][limits.length];
        for (int classIndex = 0; classIndex < weights.length; classIndex++) {
            Arrays.fill(weights[classIndex], strictness[classIndex] == steps ? 1 : 0);
            System.arraycopy(classWeights[classIndex], first, weights[classIndex], 0, ContractGrid.COLUMNS);
        }
        return new Rule.Row(limits, weights);
    }
}
