package dev.headroom.precompute.tables.calibration;

import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.queueing.manysources.Condition;
import dev.headroom.precompute.queueing.manysources.ManySources;
import dev.headroom.precompute.queueing.manysources.ModelFamily;
import dev.headroom.precompute.queueing.manysources.Region;
import dev.headroom.precompute.queueing.sampling.Sampler;
import dev.headroom.precompute.queueing.search.Rungs;
import dev.headroom.protocol.table.Ladder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.util.FastMath;

/**
 * The measured error of a link's many-sources estimate. With this fill weight, the estimate was at least {@code gain}
 * times the sampled loss for each of {@code probes} mixes on the boundary.
 */
public record Calibration(double fillWeight, double gain, int probes) {
    /** For a link without samples. The estimate is close to a bound, so it is only doubled. */
    public static final Calibration NONE = new Calibration(1, 1 / 2.0, 0);

    /** Covers the mixes between the probes. */
    private static final double SAFETY_FACTOR = 1.5;

    private static final double[] FILL_WEIGHTS = {1, 0.3, 0.1, 0.03};
    private static final int ROUND_PROBES = 16;
    private static final int LEAST_ROUNDS = 3;
    private static final int MOST_ROUNDS = 40;
    private static final double PRECISION = 0.15;

    // Lower rates get at least this many rounds, and this share of the work.
    private static final int LOWER_ROUNDS = 2;
    private static final double LOWER_WORK = 0.15;

    // A range of rates that is calibrated in parts has this many, and each also takes the probes down to this share of
    // its rate.
    private static final int PARTS = 3;
    private static final double OVERLAP = 0.93;

    /** The first probes lie where the estimate is this many times the target, which is typical of the true boundary. */
    private static final double FIRST_GAIN = 5;

    /** A sampled mix, and its estimate for each fill weight. */
    private record Probe(double bps, int[] mix, Sampler.Sample sample, double[] estimates) {
        /**
         * The estimate over the loss. The loss is the upper end of the sample's interval. A sample that ran out of work
         * has a wide one, so that end is capped at what {@link #NONE} assumes, or at the sample's mean if that is higher.
         */
        double gain(int weight) {
            return estimates[weight] / Math.min(sample.upper(), Math.max(sample.loss(), plainLimit()));
        }

        /** Whether the sample failed to improve on the plain estimate. */
        boolean isUnsettled() {
            return sample.loss() <= plainLimit() && plainLimit() <= sample.upper();
        }

        private double plainLimit() {
            return estimates[0] / (NONE.gain * SAFETY_FACTOR);
        }
    }

    /**
     * Samples mixes in rounds, each on the boundary that the earlier rounds give. Half of a round's mixes lie near the
     * worst so far. If one takes too much work to sample, the result is {@link #NONE}.
     */
    public static Calibration of(ManySources model, double work) {
        SplittableRandom random = new SplittableRandom(1);
        List<Probe> probes = new ArrayList<>();
        int weight = 0;
        double gain = FIRST_GAIN;
        double spent = 0;
        for (int round = 0; round < MOST_ROUNDS && (round < LEAST_ROUNDS || spent < work); round++) {
            int chosen = weight;
            // The boundary lies further in where a class with a target of its own has calls.
            double target = (round % 2 == 0 ? model.link().clr() : ClassTargets.strictestLinkClr(model)) * gain;
            double suspect = round == 0 ? 0 : gain;
            List<int[]> worst = probes.stream()
                    .sorted(Comparator.comparingDouble(probe -> probe.gain(chosen)))
                    .limit(3)
                    .map(Probe::mix)
                    .toList();
            Boundary boundary =
                    new Boundary(model.link(), model.region(Condition.byRatio(target, FILL_WEIGHTS[weight])));
            Stream<int[]> drawn = Stream.generate(random::split).limit(ROUND_PROBES).toList().parallelStream()
                    .map(draws -> worst.isEmpty() || draws.nextBoolean()
                            ? boundary.anywhere(draws)
                            : boundary.near(worst.get(draws.nextInt(worst.size())), draws));
            List<int[]> coarse = round == 1 ? boundary.coarse(new SplittableRandom(round)) : List.of();
            List<Probe> found = Stream.concat(drawn, coarse.stream()).toList().parallelStream()
                    .filter(mix -> !Sampler.isLossless(model, mix))
                    .map(mix -> probe(model, mix, chosen, suspect, probeWork(work)))
                    .toList();
            spent += found.stream().mapToDouble(probe -> probe.sample.work()).sum() + ROUND_PROBES * Boundary.WORK;
            probes.addAll(found);
            if (probes.isEmpty()
                    || (found.stream().anyMatch(Probe::isUnsettled)
                            && leastGain(probes, 0) >= 0.999 * NONE.gain * SAFETY_FACTOR)) {
                return NONE;
            }
            weight = round == 0 ? evenestWeight(probes) : weight;
            gain = leastGain(probes, weight);
        }
        return new Calibration(FILL_WEIGHTS[weight], gain / SAFETY_FACTOR, probes.size());
    }

    /**
     * The calibration at each rate. Down to {@link Rungs#CLOSE_SHARE} it is this one, lowered to the worst of more mixes, each at a
     * rate of its own. The error swings as the rate passes multiples of a large call's peak, so the two ends would not do.
     * {@code fullWork} is what this one was given.
     */
    public Ladder<Calibration> below(ModelFamily models, double fullWork) {
        double capacityBps = models.link().capacityBps();
        List<Ladder.Rung<Calibration>> rungs = new ArrayList<>(List.of(new Ladder.Rung<>(capacityBps, this)));
        int weight = Arrays.stream(FILL_WEIGHTS).boxed().toList().indexOf(fillWeight);
        List<Probe> found = probes == 0 ? List.of() : lowerProbes(models, weight, fullWork);
        int parts = isInParts(models) ? PARTS : 1;
        for (int part = 1; part <= parts && !found.isEmpty(); part++) {
            double bps = capacityBps * (1 - (1 - Rungs.CLOSE_SHARE) * part / parts);
            double least = found.stream()
                    .filter(probe -> probe.bps >= OVERLAP * bps)
                    .mapToDouble(probe -> probe.gain(weight) / SAFETY_FACTOR)
                    .reduce(gain, Math::min);
            rungs.add(new Ladder.Rung<>(bps, new Calibration(fillWeight, least, probes + found.size())));
        }
        rungs.add(new Ladder.Rung<>(0, NONE));
        return new Ladder<>(rungs);
    }

    /** Where the buffer comes to hold fewer packets, the error has a trend, and the lowest rates say little of the highest. */
    private static boolean isInParts(ModelFamily models) {
        Link link = models.link();
        return link.bufferIsTime()
                && models.at(Rungs.CLOSE_SHARE * link.capacityBps()).inPackets();
    }

    /** None if one takes too much work to sample. */
    private List<Probe> lowerProbes(ModelFamily models, int weight, double fullWork) {
        SplittableRandom random = new SplittableRandom(2);
        List<Probe> found = new ArrayList<>();
        double least = gain * SAFETY_FACTOR;
        double spent = 0;
        for (int round = 0; round < LOWER_ROUNDS || spent < LOWER_WORK * fullWork; round++) {
            double suspect = isInParts(models) ? gain * SAFETY_FACTOR : least;
            List<LowerMixes.Mix> worst = found.stream()
                    .sorted(Comparator.comparingDouble(probe -> probe.gain(weight)))
                    .limit(3)
                    .map(probe -> new LowerMixes.Mix(probe.bps, probe.mix))
                    .toList();
            List<Probe> more = new LowerMixes(models, least, fillWeight)
                    .round(round, ROUND_PROBES, worst, random).parallelStream()
                            .map(drawn ->
                                    probe(models.at(drawn.bps()), drawn.calls(), weight, suspect, probeWork(fullWork)))
                            .toList();
            spent += more.stream().mapToDouble(probe -> probe.sample.work()).sum() + ROUND_PROBES * LowerMixes.WORK;
            found.addAll(more);
            least = more.isEmpty() ? least : Math.min(least, leastGain(more, weight));
            if (more.stream().anyMatch(Probe::isUnsettled)
                    && leastGain(found, 0) >= 0.999 * NONE.gain * SAFETY_FACTOR) {
                return List.of();
            }
        }
        return found;
    }

    /** The link's target, and then those of its classes. */
    public List<Condition> conditions(ManySources model) {
        return Stream.concat(
                        Stream.of(Condition.byRatio(model.link().clr() * gain, fillWeight)),
                        ClassTargets.conditions(model, this))
                .toList();
    }

    /** The mixes that meet the {@link #conditions}. */
    public Region region(ManySources model) {
        List<Condition> conditions = conditions(model);
        return conditions.stream()
                .skip(1)
                .map(model::region)
                .reduce(model.region(conditions.get(0)).pruned(), Region::and);
    }

    private static double probeWork(double work) {
        return 1.5 * work / (LEAST_ROUNDS * ROUND_PROBES);
    }

    /** Samples one mix, and stops early once its gain is clearly no worse than {@code suspect}. */
    private static Probe probe(ManySources model, int[] mix, int weight, double suspect, double work) {
        double[] estimates = Arrays.stream(FILL_WEIGHTS)
                .map(fillWeight -> model.estimate(mix, fillWeight))
                .toArray();
        return new Probe(
                model.link().capacityBps(),
                mix,
                new Sampler(model, mix).measure(suspect == 0 ? 0 : estimates[weight] / suspect, PRECISION, work),
                estimates);
    }

    /** The fill weight whose worst probe is nearest to its typical one. */
    private static int evenestWeight(List<Probe> probes) {
        return IntStream.range(0, FILL_WEIGHTS.length)
                .boxed()
                .min(Comparator.comparingDouble(weight -> probes.stream()
                        .mapToDouble(probe -> FastMath.log(probe.gain(weight) / leastGain(probes, weight)))
                        .sum()))
                .orElseThrow();
    }

    private static double leastGain(List<Probe> probes, int weight) {
        return probes.stream().mapToDouble(probe -> probe.gain(weight)).min().orElseThrow();
    }
}
