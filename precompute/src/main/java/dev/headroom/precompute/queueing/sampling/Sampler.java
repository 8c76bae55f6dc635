package dev.headroom.precompute.queueing.sampling;

import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.queueing.manysources.ManySources;
import dev.headroom.precompute.traffic.Traffic;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.SplittableRandom;

/** Estimates a mix's loss ratio by importance sampling, to a given precision or until it is clear of a threshold. */
public final class Sampler {
    private static final int FIRST_RUNS = 256;

    /** Fewer losses than this say too little about their spread. */
    private static final int ENOUGH_LOSSES = 40;

    /** Standard errors to either end of the interval. */
    private static final double CONFIDENCE = 3;

    /** A loss ratio, and the most that it plausibly is. {@code work} counts changes of rate, or their equal in effort. */
    public record Sample(double loss, double upper, double work) {}

    private final double meanBps;
    private final Draws draws;

    public Sampler(ManySources model, int[] mix) {
        meanBps = model.link().total(mix, Traffic::meanBps);
        SplittableRandom random = new SplittableRandom(Arrays.hashCode(mix));
        draws = model.inPackets() ? new PacketDraws(model, mix, random) : new FluidDraws(model, mix, random);
    }

    /** Whether a mix can lose nothing. Calls whose peaks fit have at most a packet each in the buffer. */
    public static boolean isLossless(ManySources model, int[] mix) {
        Link link = model.link();
        DoubleSummaryStatistics sizes = link.among(mix, Traffic::packetBits);
        double roomBits = link.bufferBits() + (sizes.getMin() == sizes.getMax() ? sizes.getMin() : 0);
        return link.total(mix, Traffic::peakBps) <= link.capacityBps()
                && (!model.inPackets() || link.total(mix, Traffic::packetBits) <= roomBits);
    }

    /** Samples until the loss is clearly on one side of the threshold, is known to this precision, or the work is spent. */
    public Sample decide(double threshold, double precision, double mostWork) {
        return sample(threshold, threshold, precision, mostWork);
    }

    /** The same, but a loss above the threshold is always measured. */
    public Sample measure(double threshold, double precision, double mostWork) {
        return sample(threshold, Double.POSITIVE_INFINITY, precision, mostWork);
    }

    private Sample sample(double smallEnough, double tooLarge, double precision, double mostWork) {
        double sum = 0;
        double squares = 0;
        double largest = 0;
        int losses = 0;
        for (int runs = 1, nextLook = FIRST_RUNS; ; runs++) {
            double loss = draws.lossBps(mostWork) / meanBps;
            double work = draws.work();
            sum += loss;
            squares += loss * loss;
            largest = Math.max(largest, loss);
            losses += loss > 0 ? 1 : 0;
            if (runs == nextLook || work >= mostWork) {
                nextLook += nextLook / 2;
                double mean = sum / runs;
                double margin = losses < ENOUGH_LOSSES
                        ? Double.POSITIVE_INFINITY
                        : (CONFIDENCE * Math.sqrt(squares - sum * mean) + largest) / runs;
                // An early stop rests on few runs, so it needs twice the margin.
                if (work >= mostWork
                        || mean + 2 * margin <= smallEnough
                        || mean - margin > tooLarge
                        || margin < precision * mean) {
                    return new Sample(mean, mean + margin, work);
                }
            }
        }
    }
}
