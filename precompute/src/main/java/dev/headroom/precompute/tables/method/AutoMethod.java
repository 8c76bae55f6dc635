package dev.headroom.precompute.tables.method;

import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.input.config.Method;
import dev.headroom.precompute.queueing.manysources.Condition;
import dev.headroom.precompute.queueing.manysources.ManySources;
import dev.headroom.precompute.queueing.manysources.ModelFamily;
import dev.headroom.precompute.queueing.search.Rungs;
import dev.headroom.precompute.queueing.sources.SourceModel;
import dev.headroom.precompute.tables.calibration.Calibration;
import dev.headroom.precompute.tables.calibration.ClassTargets;
import dev.headroom.precompute.tables.calibration.LeastRates;
import dev.headroom.precompute.tables.calibration.LowerLimits;
import dev.headroom.precompute.tables.calibration.SoloLimit;
import dev.headroom.precompute.tables.calibration.Staircase;
import dev.headroom.precompute.traffic.OnOff;
import dev.headroom.precompute.traffic.Traffic;
import dev.headroom.precompute.traffic.TrafficClass;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.table.Budget;
import dev.headroom.protocol.table.Detail;
import dev.headroom.protocol.table.Ladder;
import dev.headroom.protocol.table.Rule;
import dev.headroom.protocol.table.RuleFamily;
import dev.headroom.protocol.table.Shrinking;
import dev.headroom.protocol.table.Signalling;
import dev.headroom.protocol.table.SignallingFamily;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The most that can safely be admitted, as several rules of which one must hold: peak rates; each class's limit alone;
 * a sampled staircase or a calibrated grid for mixes; and a grid for mixes with contracts.
 */
final class AutoMethod {
    // The sampling effort for a link, counted in changes of rate so that the table does not depend on the machine.
    private static final double SOLO_WORK = 1.2e7;

    // Limits at lower rates get this share of the work that went into the configured one's, and this of its
    // calibration's.
    private static final double LOWER_LIMIT_SHARE = 0.5;
    private static final double LOWER_CALIBRATION_SHARE = 0.2;

    /** Enough for a few calls; any link takes about as much to set up. */
    private static final double LEAST_LOWER_WORK = 2e5;

    private static final double PACKET_SOLO_WORK = 4e7;
    private static final double STAIRCASE_WORK = 5e7;
    private static final double CALIBRATION_WORK = 2e7;

    private final Link link;
    private final Method.Auto method;
    private final long unpoliced;
    private final List<Rule> rules = new ArrayList<>();
    private final List<Detail> details = new ArrayList<>();
    private final List<String> bases = new ArrayList<>();

    /** For each class whose limit alone has a model. */
    private final Map<Integer, ModelFamily> soloModels = new ConcurrentHashMap<>();

    /** Null if all classes are policed. */
    private @Nullable ModelFamily models;

    private @Nullable PolicedRules policed;
    private @Nullable Calibration calibration;
    private boolean mixesAreCalibrated;
    private @Nullable Staircase staircase;
    private double calibrationWork;
    private double soloWork;

    AutoMethod(Link link, Method.Auto method) {
        this.link = link;
        this.method = method;
        unpoliced = link.classes().stream()
                .filter(entry -> !entry.traffic().isPoliced())
                .count();
    }

    Design design() {
        rules.add(Budget.rule(PacketScale.peakRule(link)));
        int[] soloLimits = addSoloLimits();
        if (unpoliced > 0) {
            models = link.classes().size() == 1 && !link.hasClassTargets() && soloModels.containsKey(0)
                    ? Objects.requireNonNull(soloModels.get(0))
                    : new ModelFamily(link, PacketScale::fluidPart);
            if (unpoliced > 1) {
                addMixes(models.full(), soloLimits);
            }
        }
        bases.add("contracts and signalled calls: the many-sources estimate for "
                + (method.cautious()
                        ? "a bound on all traffic that passes the policer"
                        : "the worst pattern found that passes the policer"));
        if (unpoliced < link.classes().size()) {
            rules.add(signalling().gridRule(link.capacityBps()));
        }
        return Design.of(rules, String.join("; ", bases), details)
                .signalled(this::signalling)
                .shrinking(() -> shrinking(soloLimits));
    }

    private Signalling signalling() {
        return Design.signalling(
                link, PacketScale.peakRule(link), policed().grid(), policed().classWeights());
    }

    private PolicedRules policed() {
        if (policed == null) {
            policed = method.cautious() ? PolicedRules.cautious(link) : PolicedRules.tight(link, calibration());
        }
        return policed;
    }

    private Calibration calibration() {
        if (calibration == null) {
            calibration = models == null ? Calibration.NONE : calibrateBursty(models.full());
        }
        return calibration;
    }

    /** For a link whose own rules need no calibration. */
    private Calibration calibrateBursty(ManySources model) {
        List<TrafficClass> bursty = link.classes().stream()
                .filter(entry -> SourceModel.of(entry.traffic()).envelope().isEmpty())
                .toList();
        if (bursty.isEmpty() || method.cautious()) {
            return Calibration.NONE;
        }
        calibrationWork = CALIBRATION_WORK / 2;
        return Calibration.of(
                bursty.equals(link.classes())
                        ? model
                        : new ModelFamily(link.with(method, bursty), PacketScale::fluidPart).full(),
                calibrationWork);
    }

    private int[] addSoloLimits() {
        // The exact fluid solver costs little, and recordings and Poisson packets share the work of sampling.
        long sampled = IntStream.range(0, link.classes().size())
                .filter(classIndex -> !(link.traffic(classIndex) instanceof OnOff)
                        && SourceModel.of(link.traffic(classIndex)).envelope().isEmpty())
                .count();
        List<SoloLimit> limits = IntStream.range(0, link.classes().size())
                .parallel()
                .mapToObj(classIndex -> soloLimit(classIndex, sampled))
                .toList();
        int[] calls = limits.stream().mapToInt(SoloLimit::calls).toArray();
        soloWork = limits.stream().mapToDouble(SoloLimit::work).sum();
        rules.add(new Rule.Count(calls));
        bases.add("alone: "
                + IntStream.range(0, calls.length)
                        .mapToObj(classIndex -> link.classNames().get(classIndex) + " "
                                + limits.get(classIndex).basis())
                        .collect(Collectors.joining(", ")));
        return calls;
    }

    private SoloLimit soloLimit(int classIndex, long sampled) {
        Link alone = link.alone(classIndex);
        Traffic traffic = alone.traffic(0);
        if (traffic.isPoliced()) {
            return new SoloLimit(0, "as a contract", 0);
        }
        boolean fluid = PacketScale.fluidPart(alone).isPresent();
        if (fluid && isSteady(traffic)) {
            return new SoloLimit((int) Math.min(Limits.MAX_CALLS, alone.capacityBps() / traffic.peakBps()), "exact", 0);
        }
        ModelFamily models = new ModelFamily(alone, PacketScale::fluidPart);
        soloModels.put(classIndex, models);
        int safe = Calibration.NONE.region(models.full()).room(new int[1], 0);
        return SoloLimit.of(
                models.full(),
                safe,
                fluid
                        ? SOLO_WORK / Math.max(1.0, (double) sampled)
                        : PACKET_SOLO_WORK / link.classes().size());
    }

    private static boolean isSteady(Traffic traffic) {
        return Double.isInfinite(traffic.burstSeconds());
    }

    private void addMixes(ManySources model, int[] soloLimits) {
        if (!model.inPackets()
                && link.classes().stream()
                        .allMatch(entry ->
                                isSteady(entry.traffic()) || entry.traffic().isPoliced())) {
            bases.add("mixes: peak rates");
            return;
        }
        if (!model.inPackets()
                && soloLimits.length == 2
                && ClassTargets.allLoseByRate(model)
                && Math.min(soloLimits[0], soloLimits[1]) <= Staircase.MOST_STEPS) {
            staircase = Staircase.of(model, soloLimits, Calibration.NONE.region(model), STAIRCASE_WORK);
            rules.add(staircase.rule());
            bases.add("mixes: each step of the boundary sampled");
            return;
        }
        calibrationWork = CALIBRATION_WORK;
        calibration = Calibration.of(model, calibrationWork);
        mixesAreCalibrated = true;
        List<Rule.Row> rows = calibration.region(model).rows().stream()
                .map(row -> Budget.anyOf(row.stream().map(Budget::fullAt).toList()))
                .toList();
        rules.add(new Rule.Grid(rows));
        bases.add("mixes: the many-sources estimate" + (model.inPackets() ? " at packet scale" : "")
                + (calibration.probes() > 0
                        ? ", calibrated on " + calibration.probes() + " sampled mixes"
                        : ", with a safety factor and no calibration"));
        details.add(new Detail.Figure("safety_factor", 1 / calibration.gain()));
        details.add(new Detail.Figure("fill_weight", calibration.fillWeight()));
    }

    private Shrinking shrinking(int[] soloLimits) {
        List<RuleFamily> families = new ArrayList<>(List.of(RuleFamily.Signalled.SUMS));
        Ladder<Calibration> calibrations =
                models == null ? Ladder.of(Calibration.NONE) : addLowerRates(families, models, soloLimits);
        if (unpoliced < link.classes().size()) {
            families.add(RuleFamily.Signalled.GRID);
        }
        return new Shrinking(
                families,
                new SignallingFamily(
                        link.bufferIsTime(),
                        PacketScale.lowerPeakRule(link),
                        policed().lower().apply(calibrations)));
    }

    /** Below its capacity every link has a grid, and limits where that falls short. Returns the calibration for each rate. */
    private Ladder<Calibration> addLowerRates(List<RuleFamily> families, ModelFamily models, int[] soloLimits) {
        Calibration full = calibration();
        Ladder<Calibration> calibrations = full.below(models, calibrationWork);
        families.add(new RuleFamily.Grids(
                models.grids(calibrations.rungs().stream()
                        .map(rung -> new Ladder.Rung<Function<ManySources, List<Condition>>>(
                                rung.leastBps(), rung.value()::conditions))
                        .toList()),
                ceiling(soloLimits)));
        LowerLimits limits = new LowerLimits(
                models, calibrations.at(Rungs.CLOSE_SHARE * link.capacityBps()).orElseThrow());
        double spare = LEAST_LOWER_WORK + (full.probes() > 0 ? LOWER_CALIBRATION_SHARE * calibrationWork : 0);
        families.add(new RuleFamily.Counts(
                LeastRates.stored(limits.alone(soloModels, soloLimits, spare + LOWER_LIMIT_SHARE * soloWork))));
        if (staircase != null) {
            families.add(new RuleFamily.Stairs(
                    staircase.across(),
                    LeastRates.stored(limits.mixes(staircase, spare + LOWER_LIMIT_SHARE * staircase.work()))));
        }
        return calibrations;
    }

    /** What keeps the grid for lower rates within the configured rules. One from the same calibration needs nothing. */
    private List<Rule.Row> ceiling(int[] soloLimits) {
        if (staircase != null) {
            return staircase.rows();
        }
        if (mixesAreCalibrated) {
            return List.of();
        }
        return unpoliced > 1
                ? ((Rule.Grid) rules.get(0)).rows()
                : List.of(new Rule.Row(
                        new long[] {Arrays.stream(soloLimits).max().orElseThrow()},
                        Arrays.stream(soloLimits)
                                .mapToObj(any -> new long[] {1})
                                .toArray(long[][]::new)));
    }
}
