package dev.headroom.harness.estimate;

import dev.headroom.harness.queue.Tally;
import dev.headroom.harness.rare.LossSampler;
import dev.headroom.harness.simulation.Measure;
import dev.headroom.harness.simulation.Simulator;
import dev.headroom.precompute.input.config.Link;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;

/**
 * Chooses the traffic pattern with which a mix's policed calls lose most, by a short simulation of each candidate, or
 * attack.
 */
public final class Adversary {
    // The nominal processor time for each attack, where the loss itself is wanted and where only the verdict is.
    private static final double MEASURING_SECONDS = 0.4;
    private static final double JUDGING_SECONDS = 0.03;

    /**
     * A draw is stopped after it has asked this often whether it is late. A time limit would make the result depend on
     * the machine.
     */
    private static final int MOST_LOOKS = 200;

    private Adversary() {}

    /**
     * The simulator of the worst attack. Its loss must be estimated afresh, since the highest of several noisy
     * estimates is too high.
     */
    public static Simulator worst(Link link, int[] mix, Effort effort) {
        List<Simulator> attacks = Simulator.of(link, mix, effort.level()).attacks(mix);
        if (attacks.size() == 1) {
            return attacks.get(0);
        }
        List<Double> losses = attacks.parallelStream()
                .map(attack -> lossOverTarget(attack, mix, effort))
                .toList();
        return attacks.get(losses.indexOf(Collections.max(losses)));
    }

    private static double lossOverTarget(Simulator attack, int[] mix, Effort effort) {
        LossSampler sampler = attack.sampler(mix);
        List<Measure> measures = attack.measures();
        SplittableRandom random = new SplittableRandom(~effort.seed());
        Tally tally = new Tally(measures.size());
        AtomicInteger looks = new AtomicInteger();
        double seconds =
                Math.min(effort.budgetSeconds() / 10, effort.measuring() ? MEASURING_SECONDS : JUDGING_SECONDS);
        for (double spent = 0; spent < seconds; looks.set(0)) {
            spent += sampler.draw(random, tally, () -> looks.incrementAndGet() > MOST_LOOKS);
        }
        return IntStream.range(0, measures.size())
                .filter(measure -> tally.lost(measure) > 0)
                .mapToDouble(measure -> tally.lost(measure)
                        / tally.offered(measure)
                        / measures.get(measure).target())
                .max()
                .orElse(0);
    }
}
