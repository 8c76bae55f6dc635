package dev.headroom.precompute.tables.method;

import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.queueing.policed.ContractGrids;
import dev.headroom.precompute.tables.calibration.Calibration;
import dev.headroom.protocol.table.Allowances;
import dev.headroom.protocol.table.ContractGrid;
import dev.headroom.protocol.table.Ladder;
import dev.headroom.protocol.table.SignallingFamily;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;

/**
 * How method auto weighs contracts and descriptors, and the other classes while any of those is up.
 *
 * @param lower the same for lower rates, from the classes' calibration at each
 */
record PolicedRules(
        ContractGrid grid, long[][] classWeights, Function<Ladder<Calibration>, SignallingFamily.Grid> lower) {
    /**
     * For most bursty contracts, the estimate is twelve or more times the loss under the worst pattern that verify finds.
     * Half of that factor is used to admit more, which on a few random links is all there is to spare. The limit on
     * what traffic earns that comes at once, in {@link ContractGrid}, is worked out from this and {@link #STEADY_GAIN}.
     */
    private static final double GAIN = 6;

    /** Where steady calls leave little room for a few large ones, the estimate was found to be a third of the loss. */
    private static final double STEADY_GAIN = 0.25;

    static PolicedRules cautious(Link link) {
        ContractGrid grid = ContractGrids.cautious(link, link.clr() * Calibration.NONE.gain());
        return of(link, grid, grid, any -> lower(link, grid));
    }

    /** Classes keep their own calibration for each rate, so a policed call costs them only its own weight. */
    static PolicedRules tight(Link link, Calibration full) {
        ContractGrid forClasses = forClasses(link, full);
        return of(
                link,
                ContractGrids.tight(link, link.clr() * STEADY_GAIN, link.clr() * GAIN, 1),
                forClasses,
                classes -> ContractGrids.lower(link, forClasses, full.fillWeight(), tops(link, forClasses, classes)));
    }

    private static List<Ladder.Rung<double[]>> tops(Link link, ContractGrid forClasses, Ladder<Calibration> classes) {
        List<Ladder.Rung<double[]>> tops = new ArrayList<>();
        for (Ladder.Rung<Calibration> rung : classes.rungs()) {
            // All rates share one gain for bursty calls, so a rung that has less gives up the difference for all calls.
            ContractGrid own = forClasses(link, rung.value());
            double lessGain = Math.max(0, forClasses.logGain() - own.logGain());
            tops.add(new Ladder.Rung<>(
                    rung.leastBps(),
                    Arrays.stream(own.allowances()).map(top -> top - lessGain).toArray()));
        }
        return tops;
    }

    private static ContractGrid forClasses(Link link, Calibration calibration) {
        return ContractGrids.tight(
                link,
                link.clr() * STEADY_GAIN * calibration.fillWeight(),
                link.clr() * calibration.gain(),
                calibration.fillWeight());
    }

    private static Allowances lower(Link link, ContractGrid grid) {
        return ContractGrids.lower(link, grid, 1, List.of(new Ladder.Rung<>(0, grid.allowances())));
    }

    private static PolicedRules of(
            Link link,
            ContractGrid forContracts,
            ContractGrid forClasses,
            Function<Ladder<Calibration>, Allowances> lowerForClasses) {
        List<SignallingFamily.Source> sources = link.classes().parallelStream()
                .map(entry -> ContractGrids.source(forClasses, entry.traffic()))
                .toList();
        return new PolicedRules(
                forContracts,
                sources.stream()
                        .map(source -> source.weigh(forContracts, forClasses))
                        .toArray(long[][]::new),
                classes -> new SignallingFamily.Grid(
                        lower(link, forContracts), lowerForClasses.apply(classes), forClasses.logGain(), sources));
    }
}
