package dev.headroom.harness.estimate;

import dev.headroom.harness.rare.RareLoss;
import dev.headroom.harness.simulation.Simulator;
import dev.headroom.precompute.input.config.Link;
import java.util.List;

/** Estimates a link's loss by simulation: one estimate for each of its measures. */
public final class Loss {
    /** Plain simulation of a whole run rarely settles a smaller target. */
    private static final double PLAIN_REACH = 1e-6;

    private Loss() {}

    /** In the long run, with these calls up. */
    public static List<Estimate> ofMix(Link link, int[] mix, Effort effort) {
        Simulator simulator = Simulator.of(link, mix, effort.level());
        if (simulator.isLossless(mix)) {
            return none(simulator);
        }
        Experiment experiment = simulator.isFluid()
                ? new RareRuns(link, new RareLoss(link).sampler(mix), RareRuns.PILOT_SECONDS)
                : new SteadyRuns(simulator, mix);
        return Estimator.estimate(experiment, effort, "simulating");
    }

    /** Over a whole timeline of calls, whose fullest state loses at most {@code fullestLoss}. */
    public static List<Estimate> ofTimeline(Link link, Timeline timeline, double fullestLoss, Effort effort) {
        Simulator simulator = Simulator.of(link, timeline.fullest(), effort.level());
        if (timeline.utilisation() == 0 || simulator.isLossless(timeline.mostCalls())) {
            return none(simulator);
        }
        Experiment experiment = simulator.isFluid() && link.clr() < PLAIN_REACH && fullestLoss < PLAIN_REACH
                ? new RareTimelineRuns(link, timeline, fullestLoss)
                : new TimelineRuns(simulator, timeline, effort.budgetSeconds());
        return Estimator.estimate(experiment, effort, "simulating the run").stream()
                .filter(Estimate::judged)
                .toList();
    }

    private static List<Estimate> none(Simulator simulator) {
        return simulator.measures().stream()
                .map(measure -> Estimate.of(measure, 0, 0, 0))
                .filter(Estimate::judged)
                .toList();
    }
}
