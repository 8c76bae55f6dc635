package dev.headroom.harness.rare;

import dev.headroom.harness.sources.Past;
import dev.headroom.harness.sources.Twist;
import dev.headroom.harness.sources.WeightedDraw;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.stream.Stream;

/** Draws the past of a mix, each time under one of several twists, picked at random. */
final class TwistedMix {
    /** The share of pasts drawn without a twist, which bounds every weight. Where overflows are common, all are. */
    private static final double UNTWISTED = 0.02;

    private static final double COMMON_EXPONENT = 1;

    /** In the order of their windows. */
    final List<Twist> twists;

    /** How rare an overflow is in the likeliest window. */
    final double exponent;

    private final WeightedDraw choice;
    private final List<Past.Maker> makers;

    /** {@code makersFor} gives each class's generator of pasts, for the twists that are kept. */
    TwistedMix(List<Twist> likeliest, Function<List<Twist>, List<Past.Maker>> makersFor) {
        double least = likeliest.stream().mapToDouble(Twist::exponent).min().orElseThrow();
        exponent = least;
        twists = Stream.concat(Stream.of(Twist.NONE), likeliest.stream().filter(any -> least > COMMON_EXPONENT))
                .sorted(Comparator.comparingDouble(Twist::seconds))
                .toList();
        double[] weights = twists.stream()
                .mapToDouble(twist -> Math.exp((least - twist.exponent()) / 2))
                .toArray();
        weights[0] = UNTWISTED
                * Math.max(1, Arrays.stream(weights, 1, weights.length).sum());
        choice = WeightedDraw.ofWeights(weights);
        makers = makersFor.apply(twists);
    }

    Walk draw(SplittableRandom random) {
        int twist = choice.draw(random);
        double framePhase = random.nextDouble();
        Past[] pasts = new Past[makers.size()];
        Arrays.setAll(pasts, each -> makers.get(each).draw(twist, framePhase, random));
        return new Walk(pasts, twists, twist, choice);
    }
}
