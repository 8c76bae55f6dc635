package dev.headroom.harness.estimate;

import dev.headroom.harness.simulation.Level;
import dev.headroom.harness.simulation.Measure;
import dev.headroom.harness.simulation.Simulator;
import dev.headroom.precompute.input.config.Link;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Estimates a link's loss by simulation: one estimate for each of its measures, but none for a class without calls. */
public final class Loss {
    /** Plain simulation of a whole run rarely settles a smaller target. */
    private static final double PLAIN_REACH = 1e-6;

    private Loss() {}

    /** In the long run, with these calls up. */
    public static List<Estimate> ofMix(Link link, int[] mix, Effort effort) {
        return ofMix(link, Adversary.worst(link, mix, effort), mix, effort);
    }

    /** The same, with a simulator whose policed calls have been given their pattern by {@link Adversary}. */
    public static List<Estimate> ofMix(Link link, Simulator simulator, int[] mix, Effort effort) {
        return withCalls(
                link,
                mix,
                simulator.isLossless(mix)
                        ? none(simulator)
                        : Estimator.estimate(
                                new RareRuns(simulator.measures(), simulator.sampler(mix), RareRuns.PILOT_SECONDS),
                                effort,
                                "simulating"));
    }

    /** Over a whole timeline of calls, whose fullest state loses at most {@code fullestLoss} by any measure. */
    public static List<Estimate> ofTimeline(Link link, Timeline timeline, double fullestLoss, Effort effort) {
        // Policed calls send what is worst for the fullest state. A class with no call in that state gets one, so that
        // it counts in the choice of fluid or packets.
        int[] aim = timeline.fullest();
        Arrays.setAll(aim, classIndex -> Math.max(aim[classIndex], Integer.signum(timeline.mostCalls()[classIndex])));
        Simulator simulator = Adversary.worst(link, aim, effort);
        if (timeline.utilisation() == 0 || timeline.isAlways(simulator::isLossless)) {
            return withCalls(link, timeline.mostCalls(), none(simulator));
        }
        Experiment experiment = link.strictestClr() < PLAIN_REACH
                        && fullestLoss < Math.max(PLAIN_REACH, link.strictestClr() < link.clr() ? link.clr() : 0)
                ? new RareTimelineRuns(simulator, timeline, fullestLoss)
                : new TimelineRuns(simulator, timeline, effort.budgetSeconds());
        return withCalls(link, timeline.mostCalls(), Estimator.estimate(experiment, effort, "simulating the run"));
    }

    /** Over a timeline of a link with no capacity, which loses all that is offered. {@code working} is the link with some. */
    public static List<Estimate> ofOutage(Link working, Timeline timeline) {
        List<Estimate> estimates = Simulator.of(working, timeline.mostCalls(), Level.FLUID).measures().stream()
                .map(measure -> {
                    double loss = Math.signum(offered(timeline, measure.name()));
                    return Estimate.of(measure, loss, loss, loss);
                })
                .toList();
        return withCalls(working, timeline.mostCalls(), estimates);
    }

    /**
     * Over several timelines together, from the estimates of each. They are weighed by what was offered, and so are the ends of
     * their intervals, which errs on the wide side.
     */
    public static List<Estimate> ofAll(Map<Timeline, List<Estimate>> parts) {
        return parts.values().stream()
                .flatMap(List::stream)
                .map(estimate -> new Measure(estimate.measure(), estimate.target()))
                .distinct()
                .map(measure -> Estimate.of(
                        measure,
                        mean(parts, measure, Estimate::clr),
                        mean(parts, measure, Estimate::low),
                        mean(parts, measure, Estimate::high)))
                .toList();
    }

    private static double mean(
            Map<Timeline, List<Estimate>> parts, Measure measure, ToDoubleFunction<Estimate> figure) {
        double total = parts.keySet().stream()
                .mapToDouble(part -> offered(part, measure.name()))
                .sum();
        return parts.entrySet().stream()
                .flatMapToDouble(part -> part.getValue().stream()
                        .filter(estimate -> total > 0 && estimate.measure().equals(measure.name()))
                        .mapToDouble(estimate ->
                                offered(part.getKey(), measure.name()) / total * figure.applyAsDouble(estimate)))
                .sum();
    }

    private static double offered(Timeline timeline, String measure) {
        return IntStream.range(0, timeline.link().classes().size())
                .filter(classIndex ->
                        Measure.counts(measure, timeline.link().classes().get(classIndex)))
                .mapToDouble(timeline::expectedBits)
                .sum();
    }

    private static List<Estimate> none(Simulator simulator) {
        return simulator.measures().stream()
                .map(measure -> Estimate.of(measure, 0, 0, 0))
                .toList();
    }

    private static List<Estimate> withCalls(Link link, int[] mix, List<Estimate> estimates) {
        Set<String> idle = IntStream.range(0, mix.length)
                .filter(classIndex -> mix[classIndex] == 0)
                .mapToObj(classIndex -> Measure.ofClass(link.classNames().get(classIndex)))
                .collect(Collectors.toSet());
        return estimates.stream()
                .filter(estimate -> !idle.contains(estimate.measure()))
                .toList();
    }
}
