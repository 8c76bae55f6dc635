package dev.headroom.precompute.tables.calibration;

import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.queueing.fluid.ExactFluid;
import dev.headroom.precompute.queueing.fluid.FluidQueue;
import dev.headroom.precompute.queueing.manysources.ManySources;
import dev.headroom.precompute.queueing.manysources.ModelFamily;
import dev.headroom.precompute.queueing.sampling.Sampler;
import dev.headroom.precompute.queueing.search.Rungs;
import dev.headroom.precompute.queueing.search.Search;
import dev.headroom.precompute.queueing.sources.Saddle;
import dev.headroom.precompute.tables.calibration.LeastRates.Found;
import dev.headroom.precompute.tables.calibration.LeastRates.Step;
import dev.headroom.precompute.traffic.OnOff;
import dev.headroom.precompute.traffic.Traffic;
import java.util.Optional;
import org.apache.commons.math3.util.FastMath;

/**
 * Finds the least rate at which calls of one class fit beside a mix: by the exact loss for on-off calls alone, and else by
 * sampling. Only a rate that one of these supports, or the uncalibrated estimate, is returned.
 */
final class RateSolver implements LeastRates.Solver {
    private static final double EXACT_TOLERANCE = 1e-4;
    private static final double SAMPLED_TOLERANCE = 2e-3;
    private static final int MOST_TRIALS = 5;

    /** With no more calls than this, each is too large a share of the load to give away. */
    private static final int FEW_CALLS = 16;

    // With more, a sample aims as far inside the target as costs this share of the load, since that takes far less
    // work.
    private static final double AIM_COST = 0.015;
    private static final double LEAST_AIM = 0.4;

    /** Samples go a little past the rates that matter most, so that those lie between two. */
    private static final double LEAST_SAMPLED_SHARE = 0.8 * Rungs.CLOSE_SHARE;

    /** However smooth the loss is, the estimate's error is taken to swing this much. */
    private static final double LEAST_SWING = 1.15;

    /** The most that the loss is first taken to be, over the estimate. */
    private static final double USUAL_TRUTH = 0.3;

    /** Roughly the effort of aiming a sample and setting it up. */
    private static final double TRIAL_WORK = 8000;

    private final ModelFamily models;
    private final int[] mix;
    private final int classIndex;
    private final int beside;
    private double truthOverEstimate;
    private double work;

    RateSolver(ModelFamily models, int[] others, int classIndex, LeastRates.Line line) {
        this.models = models;
        this.mix = others.clone();
        this.classIndex = classIndex;
        beside = line.beside();
        // The configured limit lies just inside the target.
        truthOverEstimate = Math.min(USUAL_TRUTH, SampledLimit.AIM / overTarget(line.calls(), line.topBps()));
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
            bps = sampled(calls, guessBps, bps, mostWork);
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

    @Override
    public boolean isSmooth(Step step) {
        return swing(step) <= LEAST_SWING;
    }

    /**
     * The factor by which the estimate's error may swing near a step. Without a buffer the loss of on-off calls is linear in the rate
     * between multiples of their peak, while the estimate is exponential; this is the most that such a chord stands above its curve.
     */
    private double swing(Step step) {
        if (step.calls() + beside <= FEW_CALLS) {
            return Double.POSITIVE_INFINITY;
        }
        if (!(models.link().traffic(classIndex) instanceof OnOff source)) {
            return step.calls() <= FEW_CALLS / 2 ? Double.POSITIVE_INFINITY : LEAST_SWING;
        }
        mix[classIndex] = step.calls();
        Saddle likeliest = models.at(step.leastBps()).saddles(mix).get(0);
        double exponent =
                likeliest.twist() * source.peakBps() * Math.min(1, 2 * source.meanOnSeconds() / likeliest.seconds());
        double chord = exponent > 0 ? FastMath.expm1(exponent) / exponent : 1;
        return Math.max(LEAST_SWING, chord * FastMath.exp(1 / chord - 1));
    }

    /** The estimate stays below the lower of its values at the two steps, by the swing of its error. */
    @Override
    public double between(Step upper, Step lower, int calls) {
        double level =
                Math.min(overTarget(upper.calls(), upper.leastBps()), overTarget(lower.calls(), lower.leastBps()));
        double part = (double) (calls - lower.calls()) / (upper.calls() - lower.calls());
        return Search.leastWithin(
                level / Math.max(swing(upper), swing(lower)),
                lower.leastBps(),
                lower.leastBps() + part * (upper.leastBps() - lower.leastBps()),
                upper.leastBps(),
                SAMPLED_TOLERANCE,
                bps -> overTarget(calls, bps));
    }

    /** Each trial aims by the estimate, corrected by its error in the trial before. */
    private double sampled(int calls, double guessBps, double passingBps, double mostWork) {
        double lowest = LEAST_SAMPLED_SHARE * models.link().capacityBps();
        if (passingBps <= lowest) {
            return passingBps;
        }
        boolean few = calls + beside <= FEW_CALLS;
        double aim = few ? SampledLimit.AIM : aim(calls, Math.max(lowest, guessBps));
        mix[classIndex] = calls;
        double failing =
                Math.max(lowest * (1 - SAMPLED_TOLERANCE), models.link().total(mix, Traffic::meanBps));
        // The uncalibrated estimate needs no sample, and for a class alone it can do better than a grid for all
        // classes.
        double passing = Search.leastWithin(
                Calibration.NONE.gain(),
                Math.max(lowest, failing),
                guessBps,
                passingBps,
                SAMPLED_TOLERANCE,
                rate -> overTarget(calls, rate));
        for (int trial = 0; trial < MOST_TRIALS && work < mostWork && passing > lowest; trial++) {
            double bps = Search.leastWithin(
                    aim / truthOverEstimate,
                    failing,
                    guessBps,
                    passing,
                    SAMPLED_TOLERANCE / 2,
                    rate -> overTarget(calls, rate));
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
                if (shareOfTarget > (few ? aim : aim * aim) || 2 * work > mostWork) {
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

    private double aim(int calls, double bps) {
        int more = (int) Math.ceil(AIM_COST * (calls + beside));
        double growth = overTarget(calls + more, bps) / overTarget(calls, bps);
        double aim = FastMath.pow(growth, -AIM_COST * (calls + beside) / more);
        return aim > LEAST_AIM ? Math.min(SampledLimit.AIM, aim) : LEAST_AIM;
    }

    /** The estimate over the target. Leaves these calls in the mix. */
    private double overTarget(int calls, double bps) {
        mix[classIndex] = calls;
        ManySources model = models.at(bps);
        return model.estimate(mix, 1) / ClassTargets.linkClr(model, mix);
    }
}
