package dev.headroom.precompute.tables.method;

import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.input.config.Method;
import dev.headroom.precompute.queueing.manysources.ManySources;
import dev.headroom.precompute.queueing.sources.SourceModel;
import dev.headroom.precompute.tables.calibration.Calibration;
import dev.headroom.precompute.tables.calibration.ClassTargets;
import dev.headroom.precompute.tables.calibration.SoloLimit;
import dev.headroom.precompute.tables.calibration.Staircase;
import dev.headroom.precompute.traffic.OnOff;
import dev.headroom.precompute.traffic.Traffic;
import dev.headroom.precompute.traffic.TrafficClass;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.table.Detail;
import dev.headroom.protocol.table.Rule;
import dev.headroom.protocol.table.Signalling;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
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
    private static final double PACKET_SOLO_WORK = 4e7;
    private static final double STAIRCASE_WORK = 5e7;
    private static final double CALIBRATION_WORK = 2e7;

    private final Link link;
    private final Method.Auto method;
    private final List<Rule> rules = new ArrayList<>();
    private final List<Detail> details = new ArrayList<>();
    private final List<String> bases = new ArrayList<>();
    private @Nullable Calibration calibration;

    AutoMethod(Link link, Method.Auto method) {
        this.link = link;
        this.method = method;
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
        PolicedRules policed = method.cautious()
                ? PolicedRules.cautious(link)
                : PolicedRules.tight(link, calibration == null ? calibrateBursty() : calibration);
        if (link.classes().stream().anyMatch(entry -> entry.traffic().isPoliced())) {
            rules.add(policed.rule());
        }
        bases.add("contracts and signalled calls: the many-sources estimate for "
                + (method.cautious()
                        ? "a bound on all traffic that passes the policer"
                        : "the worst pattern found that passes the policer"));
        return Design.of(rules, String.join("; ", bases), details)
                .signalled(link, peakRule, policed.grid(), policed.classWeights());
    }

    /** For a link whose own rules need no calibration. */
    private Calibration calibrateBursty() {
        List<TrafficClass> bursty = link.classes().stream()
                .filter(entry -> SourceModel.of(entry.traffic()).envelope().isEmpty())
                .toList();
        if (bursty.isEmpty()) {
            return Calibration.NONE;
        }
        Link alone = link.with(method, bursty);
        Optional<Link> fluid = PacketScale.fluidPart(alone);
        return Calibration.of(new ManySources(fluid.orElse(alone), fluid.isEmpty()), CALIBRATION_WORK / 2);
    }

    private int[] addSoloLimits() {
        // The exact fluid solver costs little, and recordings and Poisson packets share the work of sampling.
        long sampled = IntStream.range(0, link.classes().size())
                .filter(classIndex -> !(link.traffic(classIndex) instanceof OnOff)
                        && SourceModel.of(link.traffic(classIndex)).envelope().isEmpty())
                .count();
        List<SoloLimit> limits = IntStream.range(0, link.classes().size())
                .parallel()
                .mapToObj(classIndex -> soloLimit(link.alone(classIndex), sampled))
                .toList();
        int[] calls = limits.stream().mapToInt(SoloLimit::calls).toArray();
        rules.add(new Rule.Count(calls));
        bases.add("alone: "
                + IntStream.range(0, calls.length)
                        .mapToObj(classIndex -> link.classNames().get(classIndex) + " "
                                + limits.get(classIndex).basis())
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
        calibration = Calibration.of(model, CALIBRATION_WORK);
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
}
