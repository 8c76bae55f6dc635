package dev.headroom.precompute.tables.calibration;

import dev.headroom.precompute.queueing.manysources.Condition;
import dev.headroom.precompute.queueing.manysources.ManySources;
import dev.headroom.precompute.queueing.manysources.ModelFamily;
import dev.headroom.precompute.queueing.sampling.Sampler;
import dev.headroom.precompute.queueing.search.Rungs;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.util.FastMath;

/** Draws mixes on the boundaries that a link has at rates from its capacity down to {@link Rungs#CLOSE_SHARE} of it. */
record LowerMixes(ModelFamily models, double gain, double fillWeight) {
    /** Roughly the effort of a draw, with its boundary. */
    static final double WORK = 1.5 * Boundary.WORK;

    /** A mix that can lose nothing says nothing, so it is drawn again. */
    private static final int MOST_DRAWS = 8;

    /** The standard deviation of ln of a rate that lies near another. */
    private static final double NEAR = 0.06;

    record Mix(double bps, int[] calls) {}

    /** The rates cover the range evenly, but half of the mixes lie near one of the worst, if there are any. */
    List<Mix> round(int round, int count, List<Mix> worst, SplittableRandom random) {
        List<SplittableRandom> draws =
                Stream.generate(random::split).limit(count).toList();
        Stream<Mix> drawn = IntStream.range(0, count).parallel().boxed().flatMap(place -> {
            SplittableRandom own = draws.get(place);
            if (worst.isEmpty() || own.nextBoolean()) {
                double bps = rate(place == 0 ? 0 : (place + own.nextDouble()) / count);
                Boundary boundary = boundary(bps, round + place);
                return lossy(bps, Stream.generate(() -> boundary.anywhere(own)).limit(MOST_DRAWS), 1);
            }
            Mix near = worst.get(own.nextInt(worst.size()));
            double bps = Math.max(rate(0), Math.min(rate(1), near.bps * FastMath.exp(NEAR * own.nextGaussian())));
            return lossy(bps, Stream.of(boundary(bps, round + place).near(near.calls, own)), 1);
        });
        double coarseBps = rate(random.nextDouble() / 2);
        List<int[]> coarse = round == 1 ? boundary(coarseBps, 1).coarse(random) : List.of();
        return Stream.concat(drawn.toList().stream(), lossy(coarseBps, coarse.stream(), count))
                .toList();
    }

    /** From the lowest at 0 to the capacity at 1. */
    private double rate(double place) {
        return models.link().capacityBps() * FastMath.pow(Rungs.CLOSE_SHARE, 1 - place);
    }

    /** Every other one lies further in, where a class with a target of its own has calls. */
    private Boundary boundary(double bps, int turn) {
        ManySources model = models.at(bps);
        double target = turn % 2 == 0 ? model.link().clr() : ClassTargets.strictestLinkClr(model);
        return new Boundary(model.link(), model.region(Condition.byRatio(target * gain, fillWeight)));
    }

    private Stream<Mix> lossy(double bps, Stream<int[]> mixes, int most) {
        ManySources model = models.at(bps);
        return mixes.filter(mix -> !Sampler.isLossless(model, mix)).limit(most).map(mix -> new Mix(bps, mix));
    }
}
