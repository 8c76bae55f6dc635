package dev.headroom.precompute.tables.method;

import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.queueing.manysources.ContractGrids;
import dev.headroom.precompute.queueing.manysources.ManySources;
import dev.headroom.precompute.queueing.sources.SourceModel;
import dev.headroom.precompute.tables.calibration.Calibration;
import dev.headroom.precompute.tables.calibration.ClassTargets;
import dev.headroom.precompute.tables.calibration.SoloLimit;
import dev.headroom.precompute.tables.calibration.Staircase;
import dev.headroom.precompute.traffic.OnOff;
import dev.headroom.precompute.traffic.Traffic;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.table.ContractGrid;
import dev.headroom.protocol.table.Detail;
import dev.headroom.protocol.table.Rule;
import dev.headroom.protocol.table.Signalling;
import dev.headroom.protocol.table.Strictness;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * The most that can safely be admitted, as several rules of which one must hold: peak rates; each class's limit alone;
 * a sampled staircase or a calibrated grid for mixes; and an uncalibrated grid for mixes with contracts.
 */
final class AutoMethod {
    // The sampling effort for a link, counted in changes of rate so that the table does not depend on the machine.
    private static final double SOLO_WORK = 1.2e7;
    private static final double PACKET_SOLO_WORK = 4e7;
    private static final double STAIRCASE_WORK = 5e7;
    private static final double CALIBRATION_WORK = 2e7;

    private final Link link;
    private final List<Rule> rules = new ArrayList<>();
    private final List<Detail> details = new ArrayList<>();
    private final List<String> bases = new ArrayList<>();

    AutoMethod(Link link) {
        this.link = link;
    }

    Design design() {
        List<List<Signalling.Sum>> peakRule = PacketScale.peakRule(link);
        rules.add(Budget.rule(peakRule));
        int[] soloLimits = addSoloLimits();
        if (link.classes().stream()
                        .filter(entry -> !entry.traffic().isPoliced())
                        .count()
                > 1) {
            addMixes(soloLimits);
        }
        ContractGrid grid = ContractGrids.grid(link, link.clr() * Calibration.NONE.gain());
        long[][] weights = link.classes().parallelStream()
                .map(entry -> ContractGrids.weights(grid, entry.traffic()))
                .toArray(long[][]::new);
        if (link.classes().stream().anyMatch(entry -> entry.traffic().isPoliced())) {
            rules.add(contractRule(grid, weights));
        }
        bases.add(
                "contracts and signalled calls: the many-sources estimate for the worst traffic that passes the policer");
        return Design.of(rules, String.join("; ", bases), details).signalled(link, link.clr(), peakRule, grid, weights);
    }

    private int[] addSoloLimits() {
        // The exact fluid solver costs little, and recordings and Poisson packets share the work of sampling.
        long sampled = IntStream.range(0, link.classes().size())
                .filter(slot -> !(link.traffic(slot) instanceof OnOff)
                        && SourceModel.of(link.traffic(slot)).envelope().isEmpty())
                .count();
        List<SoloLimit> limits = IntStream.range(0, link.classes().size())
                .parallel()
                .mapToObj(slot -> soloLimit(link.alone(slot), sampled))
                .toList();
        int[] calls = limits.stream().mapToInt(SoloLimit::calls).toArray();
        rules.add(new Rule.Count(calls));
        bases.add("alone: "
                + IntStream.range(0, calls.length)
                        .mapToObj(slot -> link.classNames().get(slot) + " "
                                + limits.get(slot).basis())
                        .collect(Collectors.joining(", ")));
        return calls;
    }

    private SoloLimit soloLimit(Link alone, long sampled) {
        Traffic traffic = alone.traffic(0);
        if (traffic.isPoliced()) {
            return new SoloLimit(0, "as a contract");
        }
        Optional<Link> fluid = PacketScale.fluidPart(alone);
        if (fluid.isPresent() && isSteady(traffic)) {
            return new SoloLimit((int) Math.min(Limits.MAX_CALLS, alone.capacityBps() / traffic.peakBps()), "exact");
        }
        ManySources model = new ManySources(fluid.orElse(alone), fluid.isEmpty());
        int safe = Calibration.NONE.region(model).room(new int[1], 0);
        return SoloLimit.of(
                model,
                safe,
                fluid.isPresent()
                        ? SOLO_WORK / Math.max(1.0, (double) sampled)
                        : PACKET_SOLO_WORK / link.classes().size());
    }

    private static boolean isSteady(Traffic traffic) {
        return Double.isInfinite(traffic.burstSeconds());
    }

    private void addMixes(int[] soloLimits) {
        Optional<Link> fluid = PacketScale.fluidPart(link);
        if (fluid.isPresent()
                && link.classes().stream()
                        .allMatch(entry ->
                                isSteady(entry.traffic()) || entry.traffic().isPoliced())) {
            bases.add("mixes: peak rates");
            return;
        }
        ManySources model = new ManySources(fluid.orElse(link), fluid.isEmpty());
        if (fluid.isPresent()
                && soloLimits.length == 2
                && ClassTargets.allLoseByRate(model)
                && Math.min(soloLimits[0], soloLimits[1]) <= Staircase.MOST_STEPS) {
            rules.add(Staircase.of(model, soloLimits, Calibration.NONE.region(model), STAIRCASE_WORK));
            bases.add("mixes: each step of the boundary sampled");
            return;
        }
        Calibration calibration = Calibration.of(model, CALIBRATION_WORK);
        List<Rule.Row> rows = calibration.region(model).rows().stream()
                .map(row -> Budget.anyOf(row.stream().map(Budget::fullAt).toList()))
                .toList();
        rules.add(new Rule.Grid(rows));
        bases.add("mixes: the many-sources estimate" + (fluid.isEmpty() ? " at packet scale" : "")
                + (calibration.probes() > 0
                        ? ", calibrated on " + calibration.probes() + " sampled mixes"
                        : ", with a safety factor and no calibration"));
        details.add(new Detail.Figure("safety_factor", 1 / calibration.gain()));
        details.add(new Detail.Figure("fill_weight", calibration.fillWeight()));
    }

    /** The grid of signalled calls as an ordinary rule, so that a contract class gets the very same answers. */
    private Rule contractRule(ContractGrid grid, long[][] weights) {
        int[] strictness = ContractGrids.strictness(link);
        return new Rule.Grid(IntStream.concat(IntStream.of(0), Arrays.stream(strictness))
                .distinct()
                .boxed()
                .flatMap(steps -> IntStream.range(0, grid.windows().length)
                        .mapToObj(row -> contractRow(grid, weights, row, steps, strictness)))
                .toList());
    }

    /** A strict row has one more column, which holds while no class that asks for it has a call. */
    private Rule.Row contractRow(ContractGrid grid, long[][] weights, int row, int steps, int[] strictness) {
        int first = row * ContractGrid.COLUMNS;
        long[] limits = new long[ContractGrid.COLUMNS + Math.min(1, steps)];
        double logCapacityCells = Strictness.logCapacityCells(link.capacityBps());
        Arrays.setAll(
                limits,
                column -> column < ContractGrid.COLUMNS ? grid.limit(first + column, steps, logCapacityCells) : 0);
        long[][] ofRow = new long[weights.length][limits.length];
        for (int slot = 0; slot < weights.length; slot++) {
            Arrays.fill(ofRow[slot], strictness[slot] == steps ? 1 : 0);
            System.arraycopy(weights[slot], first, ofRow[slot], 0, ContractGrid.COLUMNS);
        }
        return new Rule.Row(limits, ofRow);
    }
}
