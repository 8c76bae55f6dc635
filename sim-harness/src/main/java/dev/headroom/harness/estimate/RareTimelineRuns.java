package dev.headroom.harness.estimate;

import dev.headroom.harness.rare.BackwardSampler;
import dev.headroom.harness.rare.RareLoss;
import dev.headroom.harness.simulation.Measure;
import dev.headroom.harness.simulation.Tally;
import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.traffic.Trace;
import dev.headroom.precompute.traffic.Traffic;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;

/**
 * Importance sampling of a timeline, taking calls to last long against the buffer's memory. A run picks a moment at
 * random, and averages draws of the mix that was up then.
 */
final class RareTimelineRuns implements Experiment {
    /** Choosing a mix's twists costs about this much, so its draws are given as long. */
    private static final double DRAWING_SECONDS = 2e-3;

    private static final double TRACE_FRAME_SECONDS = 0.6e-6;

    private final Link link;
    private final Timeline timeline;
    private final RareLoss rareLoss;
    private final double fullestLossBps;
    private final double setUpSeconds;

    /** {@code fullestLoss} is the most that the fullest state plausibly loses, and so what one more moment could add. */
    RareTimelineRuns(Link link, Timeline timeline, double fullestLoss) {
        this.link = link;
        this.timeline = timeline;
        rareLoss = new RareLoss(link);
        fullestLossBps = fullestLoss * link.total(timeline.fullest(), Traffic::meanBps);
        setUpSeconds = DRAWING_SECONDS
                + link.total(
                        Arrays.stream(timeline.mostCalls()).map(Integer::signum).toArray(),
                        traffic -> traffic instanceof Trace trace ? trace.frames() * TRACE_FRAME_SECONDS : 0);
    }

    @Override
    public List<Measure> measures() {
        return Measure.ofLinkAndClasses(link);
    }

    @Override
    public double costSeconds() {
        return 2 * setUpSeconds;
    }

    @Override
    public double overflowSize(int measure) {
        return Math.max(Double.MIN_NORMAL, fullestLossBps);
    }

    @Override
    public void run(SplittableRandom random, Tally tally, BooleanSupplier late) {
        int[] mix = timeline.mixAt(random.nextDouble() * timeline.seconds());
        double lostBps = 0;
        if (link.total(mix, Traffic::peakBps) > link.capacityBps()) {
            BackwardSampler sampler = rareLoss.sampler(mix);
            // The number of draws is fixed before any that counts, or long ones would be too rare among them.
            int draws = (int) Math.ceil(setUpSeconds / new RareRuns(link, sampler, setUpSeconds / 4).costSeconds());
            Tally drawn = new Tally(1 + mix.length);
            for (int draw = 0; draw < draws && !late.getAsBoolean(); draw++) {
                sampler.draw(random, drawn, late);
            }
            lostBps = drawn.lost(0) / draws;
        }
        tally.add(0, link.total(mix, Traffic::meanBps), lostBps);
    }
}
