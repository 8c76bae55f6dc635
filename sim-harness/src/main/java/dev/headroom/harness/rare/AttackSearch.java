package dev.headroom.harness.rare;

import dev.headroom.harness.sources.Source;
import dev.headroom.harness.sources.Twist;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Shortlists the patterns with which a mix's policed calls may lose most. It finds the window in which they overflow
 * most easily. For that window and a few others, each class takes from each family of patterns the one with the largest
 * moment generating function. Simulation then decides between the results.
 */
final class AttackSearch {
    private static final double[] AIMS = {1, 0.65, 1.5, 2.5};

    /** An attack is judged in the windows within this factor of the likeliest. */
    private static final double NEAR = 5;

    /** An attack is dropped if its overflow is this much rarer than the likeliest attack's, as an exponent. */
    private static final double EXPONENT_RANGE = 1.5;

    private static final int MOST_ATTACKS = 6;

    private final RareLoss link;
    private final int[] mix;

    AttackSearch(RareLoss link, int[] mix) {
        this.link = link;
        this.mix = mix;
    }

    List<List<Source>> attacks() {
        Twist worst = link.windows().stream()
                .flatMap(window -> Stream.of(false, true)
                        .map(inClumps -> each(classIndex -> source(classIndex).aimedAt(window.seconds(), inClumps)))
                        .distinct()
                        .map(aimed -> link.window(window, aimed).filling(mix)))
                .min(Comparator.comparingDouble(Twist::exponent))
                .orElseThrow();
        List<Window> near = link.windows().stream()
                .filter(window -> Math.abs(Math.log(window.seconds() / worst.seconds())) < Math.log(NEAR))
                .toList();
        Map<List<Source>, Double> exponents = new LinkedHashMap<>();
        for (double aim : AIMS) {
            double seconds = aim * worst.seconds();
            int families = IntStream.range(0, mix.length)
                    .map(classIndex -> source(classIndex).choices(seconds).size())
                    .max()
                    .orElseThrow();
            for (int family = 0; family < families; family++) {
                exponents.computeIfAbsent(
                        strongest(family, seconds, worst.perBit()),
                        chosen -> near.stream()
                                .mapToDouble(window ->
                                        link.window(window, chosen).filling(mix).exponent())
                                .min()
                                .orElseThrow());
            }
        }
        double least = Collections.min(exponents.values());
        return exponents.entrySet().stream()
                .filter(entry -> entry.getValue() <= least + EXPONENT_RANGE)
                .sorted(Map.Entry.comparingByValue())
                .limit(MOST_ATTACKS)
                .map(Map.Entry::getKey)
                .toList();
    }

    private List<Source> strongest(int family, double seconds, double perBit) {
        return each(classIndex -> {
            List<List<Source>> families = source(classIndex).choices(seconds);
            return families.size() == 1
                    ? source(classIndex)
                    : families.get(family).stream()
                            .map(choice -> Map.entry(
                                    choice,
                                    link.logMoment(classIndex, choice, seconds).applyAsDouble(perBit)))
                            .max(Map.Entry.comparingByValue())
                            .orElseThrow()
                            .getKey();
        });
    }

    /** Classes without calls stay as they are. */
    private List<Source> each(IntFunction<Source> choice) {
        return IntStream.range(0, mix.length)
                .mapToObj(classIndex -> mix[classIndex] > 0 ? choice.apply(classIndex) : source(classIndex))
                .toList();
    }

    private Source source(int classIndex) {
        return link.sources().get(classIndex);
    }
}
