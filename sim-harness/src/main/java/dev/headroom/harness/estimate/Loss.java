package dev.headroom.harness.estimate;

import dev.headroom.harness.simulation.Simulator;
import dev.headroom.precompute.config.Link;
import java.util.List;

/** Estimates a link's loss by simulation: one estimate for each of its measures. */
public final class Loss {
    private Loss() {}

    /** In the long run, with these calls up. */
    public static List<Estimate> ofMix(Link link, int[] mix, Effort effort) {
        Simulator simulator = Simulator.of(link);
        if (simulator.isLossless(mix)) {
            return none(simulator);
        }
        return Estimator.estimate(new SteadyRuns(simulator, mix), effort, "simulating");
    }

    /** Over a whole timeline of calls. */
    public static List<Estimate> ofTimeline(Link link, Timeline timeline, Effort effort) {
        Simulator simulator = Simulator.of(link);
        if (timeline.utilisation() == 0 || simulator.isLossless(timeline.mostCalls())) {
            return none(simulator);
        }
        return Estimator.estimate(
                new TimelineRuns(simulator, timeline, effort.budgetSeconds()), effort, "simulating the run");
    }

    private static List<Estimate> none(Simulator simulator) {
        return simulator.measures().stream()
                .map(measure -> Estimate.of(measure, 0, 0, 0))
                .toList();
    }
}
