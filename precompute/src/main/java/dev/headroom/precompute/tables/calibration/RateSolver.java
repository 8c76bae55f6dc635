package dev.headroom.precompute.tables.calibration;

import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.queueing.fluid.ExactFluid;
import dev.headroom.precompute.queueing.fluid.FluidQueue;
import dev.headroom.precompute.queueing.manysources.ManySources;
import dev.headroom.precompute.queueing.manysources.ModelFamily;
import dev.headroom.precompute.queueing.sampling.Sampler;
import dev.headroom.precompute.queueing.search.Rungs;
import dev.headroom.precompute.queueing.search.Search;
import dev.headroom.precompute.tables.calibration.LeastRates.Found;
import dev.headroom.precompute.traffic.OnOff;
import dev.headroom.precompute.traffic.Traffic;
import java.util.Optional;

/**
 * Finds the least rate at which calls of one class fit beside a mix: by the exact loss for on-off calls alone, and else by
 * sampling. Only a rate that one of these supports is returned.
 */
final class RateSolver implements LeastRates.Solver {
    private static final double EXACT_TOLERANCE = 1e-4;
    private static final double SAMPLED_TOLERANCE = 2e-3;
    private static final int MOST_TRIALS = 5;

    /** With more calls than this, the next step lies so near that a cheap sample well inside the target is better than a close one. */
    private static final int FEW_CALLS = 16;

    private static final double CHEAP_AIM = 0.5;

    /** Roughly the effort of aiming a sample and setting it up. */
    private static final double TRIAL_WORK = 8000;

    private final ModelFamily models;
    private final int[] mix;
    private final int classIndex;
    private final int beside;
    private double truthOverEstimate = 0.1;
    private double work;

    /** {@code beside} is what the others come to, in calls of this class. */
    RateSolver(ModelFamily models, int[] others, int classIndex, int beside) {
        this.models = models;
        this.mix = others.clone();
        this.classIndex = classIndex;
        this.beside = beside;
    }

    @Override
    public Found least(int calls, double guessBps, double passingBps, double mostWork) {
        mix[classIndex] = calls;
        work = 0;
        double bps = passingBps;
        if (mix.length == 1 && models.link().traffic(0) instanceof OnOff source) {
            bps = exact(source, guessBps, passingBps, mostWork);
        }
        // The fluid model can end on the way down.
        if (work == 0 || models.fluidAt(bps * (1 - SAMPLED_TOLERANCE)).isEmpty()) {
            bps = sampled(guessBps, bps, mostWork);
        }
        return new Found(bps, work);
    }

    private double exact(OnOff source, double guessBps, double passingBps, double mostWork) {
        Link link = models.link();
        double leastBps = Math.max(mix[0] * source.meanBps() / 2, Rungs.LEAST_SHARE * link.capacityBps());
        return Search.leastWithin(link.clr(), leastBps, guessBps, passingBps, EXACT_TOLERANCE, bps -> {
            Optional<FluidQueue> queue =
                    models.fluidAt(bps).map(fluid -> FluidQueue.of(source, mix[0], bps, fluid.bufferBits()));
            if (queue.isEmpty()) {
                return Double.POSITIVE_INFINITY;
            }
            double needed = ExactFluid.work(queue.get());
            boolean affordable = work + needed <= mostWork;
            work += affordable ? needed + 1 : mostWork;
            return affordable ? ExactFluid.loss(queue.get()) : Double.POSITIVE_INFINITY;
        });
    }

    /** Each trial aims by the estimate, corrected by its error in the trial before. */
    private double sampled(double guessBps, double passingBps, double mostWork) {
        boolean few = mix[classIndex] + beside <= FEW_CALLS;
        double aim = few ? SampledLimit.AIM : CHEAP_AIM;
        double lowest = Rungs.CLOSE_SHARE * models.link().capacityBps();
        double failing =
                Math.max(lowest * (1 - SAMPLED_TOLERANCE), models.link().total(mix, Traffic::meanBps));
        double passing = passingBps;
        for (int trial = 0; trial < MOST_TRIALS && work < mostWork && passing > lowest; trial++) {
            double bps = Search.leastWithin(
                    aim / truthOverEstimate, failing, guessBps, passing, SAMPLED_TOLERANCE / 2, this::overTarget);
            bps = bps < lowest * (1 + SAMPLED_TOLERANCE) ? lowest : bps;
            work += TRIAL_WORK;
            if (bps >= passing || (bps > lowest && bps > passing * (1 - SAMPLED_TOLERANCE))) {
                break;
            }
            double shareOfTarget = sample(bps, aim, mostWork - work);
            if (shareOfTarget > 1) {
                failing = bps;
            } else {
                passing = bps;
                if (shareOfTarget > (few ? aim : aim / 2)) {
                    break;
                }
            }
        }
        return passing;
    }

    /** The most that the loss plausibly is, over its target. */
    private double sample(double bps, double aim, double mostWork) {
        ManySources model = models.at(bps);
        if (Sampler.isLossless(model, mix)) {
            truthOverEstimate /= 2;
            return 0;
        }
        double clr = ClassTargets.linkClr(model, mix);
        Sampler.Sample sample = new Sampler(model, mix).decide(clr, SampledLimit.PRECISION, mostWork);
        work += sample.work();
        if (Double.isFinite(sample.upper())) {
            truthOverEstimate = Math.max(sample.loss(), aim * sample.upper()) / model.estimate(mix, 1);
        }
        return sample.upper() / clr;
    }

    private double overTarget(double bps) {
        ManySources model = models.at(bps);
        return model.estimate(mix, 1) / ClassTargets.linkClr(model, mix);
    }
}
