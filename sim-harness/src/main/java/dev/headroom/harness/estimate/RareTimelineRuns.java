package dev.headroom.harness.estimate;

import dev.headroom.harness.queue.Tally;
import dev.headroom.harness.rare.LossSampler;
import dev.headroom.harness.simulation.Measure;
import dev.headroom.harness.simulation.Simulator;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;

/**
 * Importance sampling of a timeline. It assumes that calls last much longer than the buffer takes to settle. A run
 * picks a moment at random, and averages draws of the mix that was up then, for about as long as it took to set up that
 * mix's sampler.
 */
final class RareTimelineRuns implements Experiment {
    private final Simulator simulator;
    private final List<Measure> measures;
    private final Timeline timeline;
    private final double fullestLoss;
    private final double setUpSeconds;

    /** The traffic that is offered with every class at its highest number of calls. */
    private final Tally most;

    /** {@code fullestLoss} is the most that the fullest state plausibly loses, and so what one more moment could add. */
    RareTimelineRuns(Simulator simulator, Timeline timeline, double fullestLoss) {
        this.simulator = simulator;
        this.timeline = timeline;
        this.fullestLoss = fullestLoss;
        measures = simulator.measures();
        setUpSeconds = simulator.samplerCostSeconds(timeline.mostCalls());
        most = new Tally(measures.size());
        simulator.sampler(timeline.mostCalls()).draw(new SplittableRandom(0), most, () -> true);
    }

    @Override
    public List<Measure> measures() {
        return measures;
    }

    @Override
    public double costSeconds() {
        return 2 * setUpSeconds;
    }

    @Override
    public double overflowSize(int measure) {
        return most.offered(measure) == 0 ? 0 : Math.max(Double.MIN_NORMAL, fullestLoss * most.offered(measure));
    }

    @Override
    public void run(SplittableRandom random, Tally tally, BooleanSupplier late) {
        int[] mix = timeline.mixAt(random.nextDouble() * timeline.seconds());
        if (Arrays.stream(mix).sum() == 0) {
            return;
        }
        LossSampler sampler = simulator.sampler(mix);
        // The number of draws is fixed before any that counts, or long ones would be too rare among them.
        int draws = (int) Math.ceil(setUpSeconds / new RareRuns(measures, sampler, setUpSeconds / 4).costSeconds());
        Tally drawn = new Tally(measures.size());
        for (int draw = 0; draw < draws && !late.getAsBoolean(); draw++) {
            sampler.draw(random, drawn, late);
        }
        for (int measure = 0; measure < measures.size(); measure++) {
            tally.add(measure, drawn.offered(measure) / draws, drawn.lost(measure) / draws);
        }
    }
}
