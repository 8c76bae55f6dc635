package dev.headroom.harness.rare;

import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.traffic.Contract;
import dev.headroom.precompute.traffic.OnOff;
import dev.headroom.precompute.traffic.Packets;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Chooses twists for a link's mixes. A poor choice only widens the interval; it cannot bias the estimate. */
public final class RareLoss {
    private static final double WINDOW_RATIO = 1.25;
    private static final int MOST_TWISTS = 14;
    private static final double EXPONENT_RANGE = 7;

    /** An overflow rarer than e^−this counts as impossible when choosing twists. */
    private static final double MOST_EXPONENT = 250;

    private static final int HALVINGS = 12;

    /** The classes, and their log moments {@code [window][class]}. */
    private record Moments(List<Source> sources, List<List<DoubleUnaryOperator>> byWindow) {}

    private final Link link;
    private final double[] windows;
    private final Moments moments;

    public RareLoss(Link link) {
        this.link = link;
        List<Source> sources =
                link.classes().stream().map(entry -> Source.of(entry.traffic())).toList();
        double drainSeconds = Math.max(1e-6, link.bufferBits()) / link.capacityBps();
        double burstiness = Arrays.stream(link.perClass(
                        traffic -> traffic instanceof Packets ? 100 : traffic.peakBps() / traffic.meanBps()))
                .max()
                .orElseThrow();
        double longest = Math.max(
                1e4 * drainSeconds,
                Arrays.stream(link.perClass(traffic -> traffic instanceof OnOff source ? source.meanOnSeconds() : 0))
                        .max()
                        .orElseThrow());
        windows = DoubleStream.concat(
                        DoubleStream.iterate(
                                drainSeconds / burstiness, window -> window < longest, window -> window * WINDOW_RATIO),
                        sources.stream().flatMapToDouble(Source::corners))
                .sorted()
                .distinct()
                .toArray();
        moments = new Moments(
                sources,
                Arrays.stream(windows)
                        .mapToObj(window -> sources.stream()
                                .map(source -> source.aimedAt(window).logMoment(window))
                                .toList())
                        .toList());
    }

    public BackwardSampler sampler(int[] mix) {
        List<Twist> twists = likeliest(moments, mix);
        double worstWindow = twists.get(0).seconds();
        List<Source> aimed = moments.sources.stream()
                .map(source -> source.aimedAt(worstWindow))
                .toList();
        if (link.total(mix, traffic -> traffic instanceof Contract ? 1 : 0) > 0) {
            twists = likeliest(
                    new Moments(
                            aimed,
                            IntStream.range(0, windows.length)
                                    .mapToObj(window -> withAimed(aimed, window))
                                    .toList()),
                    mix);
        }
        return new BackwardSampler(link, mix, aimed, twists);
    }

    private List<DoubleUnaryOperator> withAimed(List<Source> aimed, int window) {
        return IntStream.range(0, aimed.size())
                .mapToObj(slot -> link.traffic(slot) instanceof Contract
                        ? aimed.get(slot).logMoment(windows[window])
                        : moments.byWindow.get(window).get(slot))
                .toList();
    }

    private List<Twist> likeliest(Moments from, int[] mix) {
        List<Twist> all = IntStream.range(0, windows.length)
                .mapToObj(window -> best(windows[window], from.byWindow.get(window), mix))
                .sorted(Comparator.comparingDouble(Twist::exponent))
                .toList();
        return all.stream()
                .limit(MOST_TWISTS)
                .filter(twist -> twist.exponent() < all.get(0).exponent() + EXPONENT_RANGE)
                .toList();
    }

    /** The twist under which the calls just fill the buffer in this window: where the Chernoff exponent peaks. */
    private Twist best(double seconds, List<DoubleUnaryOperator> logMoments, int[] mix) {
        double fillingBits = link.capacityBps() * seconds + link.bufferBits();
        DoubleUnaryOperator exponent = perBit -> {
            double sum = perBit * fillingBits;
            for (int slot = 0; slot < mix.length; slot++) {
                sum -= mix[slot] == 0 ? 0 : mix[slot] * logMoments.get(slot).applyAsDouble(perBit);
            }
            return sum;
        };
        double perBit = 1 / fillingBits;
        double peak = exponent.applyAsDouble(perBit);
        if (!(peak > 0)) {
            return new Twist(seconds, 0, 0);
        }
        double factor = 2;
        for (int halving = 0; halving < HALVINGS && peak < MOST_EXPONENT; ) {
            double above = exponent.applyAsDouble(perBit * factor);
            double below = above > peak ? peak : exponent.applyAsDouble(perBit / factor);
            if (above > peak + 1e-6 || below > peak + 1e-6) {
                perBit = above > peak ? perBit * factor : perBit / factor;
                peak = above > peak ? above : below;
            } else {
                factor = Math.sqrt(factor);
                halving += 2;
            }
        }
        return new Twist(seconds, perBit, peak);
    }
}
