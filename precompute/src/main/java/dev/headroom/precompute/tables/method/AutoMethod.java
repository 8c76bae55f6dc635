package dev.headroom.precompute.tables.method;

import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.queueing.manysources.ContractGrids;
import dev.headroom.precompute.queueing.manysources.ManySources;
import dev.headroom.precompute.tables.calibration.Calibration;
import dev.headroom.precompute.tables.calibration.SoloLimit;
import dev.headroom.precompute.tables.calibration.Staircase;
import dev.headroom.precompute.traffic.Constant;
import dev.headroom.precompute.traffic.Contract;
import dev.headroom.precompute.traffic.Packets;
import dev.headroom.precompute.traffic.Trace;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.table.ContractGrid;
import dev.headroom.protocol.table.Detail;
import dev.headroom.protocol.table.Rule;
import dev.headroom.protocol.table.Signalling;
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
        List<List<Signalling.Sum>> peakRule = CellScale.peakRule(link);
        rules.add(Budget.rule(peakRule));
        int[] soloLimits = addSoloLimits();
        if (link.classes().stream()
                        .filter(entry -> !(entry.traffic() instanceof Contract))
                        .count()
                > 1) {
            addMixes(soloLimits);
        }
        ContractGrid grid = ContractGrids.grid(CellScale.cellPart(link), link.clr() * Calibration.NONE.gain());
        long[][] weights = link.classes().parallelStream()
                .map(entry -> ContractGrids.weights(grid, entry.traffic()))
                .toArray(long[][]::new);
        if (link.classes().stream().anyMatch(entry -> entry.traffic() instanceof Contract)) {
            rules.add(contractRule(grid, weights));
        }
        bases.add(
                "contracts and signalled calls: the many-sources estimate for the worst traffic that passes the policer");
        return Design.of(rules, String.join("; ", bases), details).signalled(link, peakRule, grid, weights);
    }

    private int[] addSoloLimits() {
        long sampled = link.classes().stream()
                .filter(entry -> entry.traffic() instanceof Trace || entry.traffic() instanceof Packets)
                .count();
        List<SoloLimit> limits = link.classes().parallelStream()
                .map(entry -> soloLimit(
                        link.with(link.method(), List.of(entry)), SOLO_WORK / Math.max(1.0, (double) sampled)))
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

    private static SoloLimit soloLimit(Link alone, double work) {
        if (alone.traffic(0) instanceof Contract) {
            return new SoloLimit(0, "as a contract");
        }
        Optional<Link> fluid = CellScale.fluidPart(alone);
        if (fluid.isPresent() && alone.traffic(0) instanceof Constant) {
            return new SoloLimit(
                    (int) Math.min(
                            Limits.MAX_CALLS,
                            alone.capacityBps() / alone.traffic(0).peakBps()),
                    "exact");
        }
        ManySources model = new ManySources(fluid.orElse(CellScale.cellPart(alone)), fluid.isEmpty());
        int safe = Calibration.NONE.region(model).room(new int[1], 0);
        return fluid.isPresent() ? SoloLimit.of(model, safe, work) : new SoloLimit(safe, "estimated at cell scale");
    }

    private void addMixes(int[] soloLimits) {
        Optional<Link> fluid = CellScale.fluidPart(link);
        if (fluid.isPresent()
                && link.classes().stream()
                        .allMatch(
                                entry -> entry.traffic() instanceof Constant || entry.traffic() instanceof Contract)) {
            bases.add("mixes: peak rates");
            return;
        }
        ManySources model = new ManySources(fluid.orElse(CellScale.cellPart(link)), fluid.isEmpty());
        if (fluid.isPresent()
                && soloLimits.length == 2
                && Math.min(soloLimits[0], soloLimits[1]) <= Staircase.MOST_STEPS) {
            rules.add(Staircase.of(model, soloLimits, Calibration.NONE.region(model), STAIRCASE_WORK));
            bases.add("mixes: each step of the boundary sampled");
            return;
        }
        Calibration calibration = fluid.isPresent() ? Calibration.of(model, CALIBRATION_WORK) : Calibration.NONE;
        List<Rule.Row> rows = calibration.region(model).pruned().rows().stream()
                .map(row -> Budget.anyOf(row.stream().map(Budget::fullAt).toList()))
                .toList();
        rules.add(new Rule.Grid(rows));
        bases.add("mixes: the many-sources estimate" + (fluid.isEmpty() ? " at cell scale" : "")
                + (calibration.probes() > 0
                        ? ", calibrated on " + calibration.probes() + " sampled mixes"
                        : ", with a safety factor and no calibration"));
        details.add(new Detail.Figure("safety_factor", 1 / calibration.gain()));
        details.add(new Detail.Figure("fill_weight", calibration.fillWeight()));
    }

    /** The grid of signalled calls as an ordinary rule, so that a contract class gets the very same answers. */
    private static Rule contractRule(ContractGrid grid, long[][] weights) {
        long[] limits = new long[ContractGrid.COLUMNS];
        Arrays.fill(limits, ContractGrid.LIMIT);
        return new Rule.Grid(IntStream.range(0, grid.windows().length)
                .mapToObj(row -> new Rule.Row(
                        limits,
                        Arrays.stream(weights)
                                .map(ofClass ->
                                        Arrays.copyOfRange(ofClass, row * limits.length, (row + 1) * limits.length))
                                .toArray(long[][]::new)))
                .toList());
    }
}
