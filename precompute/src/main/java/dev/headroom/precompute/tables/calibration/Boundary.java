package dev.headroom.precompute.tables.calibration;

import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.queueing.manysources.Region;
import dev.headroom.protocol.Limits;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.FastMath;

/** Draws mixes on the boundary of a region: they fit, but one more call would not. */
record Boundary(Link link, Region region) {
    /** Roughly the effort of a draw, in the units of {@link Sampler.Sample#work}. */
    static final double WORK = 40_000;

    private static final int FEW_CALLS = 8;

    /** The estimate errs most where one or two classes dominate, so those are drawn often. */
    int[] anywhere(SplittableRandom random) {
        int classes = link.classes().size();
        double kept = random.nextBoolean() ? 1 : 1.5 / classes;
        double skew = random.nextDouble(1, 3);
        double[] direction = new double[classes];
        int certain = random.nextInt(classes);
        for (int classIndex = 0; classIndex < classes; classIndex++) {
            boolean present = classIndex == certain || random.nextDouble() < kept;
            direction[classIndex] =
                    present ? FastMath.pow(random.nextExponential(), skew) * region.callsAlone(classIndex) : 0;
        }
        return along(direction, random);
    }

    /**
     * For each class of which only a few calls fit: a mix for each number of its calls, filled up with one other class.
     * The estimate errs differently at each such number, and random draws would seldom find the worst.
     */
    List<int[]> coarse(SplittableRandom random) {
        int classes = link.classes().size();
        int[] fine = IntStream.range(0, classes)
                .filter(classIndex -> region.callsAlone(classIndex) >= FEW_CALLS)
                .toArray();
        List<int[]> mixes = new ArrayList<>();
        for (int classIndex = 0; classIndex < classes && fine.length > 0; classIndex++) {
            for (int calls = 1;
                    calls <= region.callsAlone(classIndex) && region.callsAlone(classIndex) < FEW_CALLS;
                    calls++) {
                int[] mix = new int[classes];
                mix[classIndex] = calls;
                int other = fine[random.nextInt(fine.length)];
                mix[other] = region.room(mix, other);
                mixes.add(mix);
            }
        }
        return mixes;
    }

    int[] near(int[] mix, SplittableRandom random) {
        double[] direction = Arrays.stream(mix)
                .mapToDouble(calls -> (calls + 0.5) * FastMath.exp(0.4 * random.nextGaussian()) * Math.signum(calls))
                .toArray();
        int changed = random.nextInt(mix.length);
        direction[changed] = mix[changed] > 0 && random.nextInt(3) == 0
                ? 0
                : direction[changed] + 0.2 * random.nextDouble() * region.callsAlone(changed);
        return along(direction, random);
    }

    /** Rounding down leaves some room, which the classes then fill in a random order. */
    private int[] along(double[] direction, SplittableRandom random) {
        double reach = region.reach(direction);
        int[] mix = Arrays.stream(direction)
                .mapToInt(calls -> calls == 0 ? 0 : (int) Math.min(Limits.MAX_CALLS, calls * reach))
                .toArray();
        int first = random.nextInt(mix.length);
        for (int turn = 0; turn < mix.length; turn++) {
            int classIndex = (first + turn) % mix.length;
            mix[classIndex] += direction[classIndex] > 0 ? region.room(mix, classIndex) : 0;
        }
        return mix;
    }
}
