package dev.headroom.precompute.queueing.sampling;

import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.queueing.sources.History;
import dev.headroom.precompute.queueing.sources.Saddle;
import dev.headroom.precompute.queueing.sources.SourceModel;
import dev.headroom.precompute.traffic.Traffic;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.BiFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.FastMath;

/**
 * What all calls of a mix sent before now. Each sample is drawn under one of several saddles, and weighted by its
 * likelihood under their mixture.
 */
final class TwistedPast {
    static final int MOST_SADDLES = 12;
    static final double EXPONENT_RANGE = 6;

    /** In the order of their windows. */
    final List<Saddle> saddles;

    /** The classes that have calls, and their histories. */
    final int[] classIndexes;

    final History[] histories;

    private final double[] chances;
    private final double[] sent;
    private final double[][] sentInWindow;
    private final SplittableRandom random;
    private int windowsPassed;

    double age;
    double work;

    /** {@code forClass} gives the saddle that a class's rates are drawn under. */
    TwistedPast(
            Link link,
            int[] mix,
            List<Saddle> likeliest,
            BiFunction<Traffic, Saddle, Saddle> forClass,
            SplittableRandom random) {
        this.random = random;
        saddles = likeliest.stream()
                .sorted(Comparator.comparingDouble(Saddle::seconds))
                .toList();
        double least = saddles.stream().mapToDouble(Saddle::exponent).min().orElseThrow();
        double[] weights = saddles.stream()
                .mapToDouble(saddle -> FastMath.exp((least - saddle.exponent()) / 2))
                .toArray();
        chances = Arrays.stream(weights)
                .map(weight -> weight / Arrays.stream(weights).sum())
                .toArray();
        classIndexes = IntStream.range(0, mix.length)
                .filter(classIndex -> mix[classIndex] > 0)
                .toArray();
        histories = Arrays.stream(classIndexes)
                .mapToObj(classIndex -> SourceModel.of(link.traffic(classIndex))
                        .history(
                                mix[classIndex],
                                saddles.stream()
                                        .map(saddle -> forClass.apply(link.traffic(classIndex), saddle))
                                        .toList()))
                .toArray(History[]::new);
        sent = new double[histories.length];
        sentInWindow = new double[saddles.size()][histories.length];
        work = Arrays.stream(histories).mapToDouble(History::fixedWork).sum() + 4000;
    }

    /** Starts a sample by drawing the calls' state now, and returns the saddle that it was drawn under. */
    int begin() {
        int saddle = 0;
        for (double draw = random.nextDouble() - chances[0];
                draw > 0 && saddle < chances.length - 1;
                draw -= chances[saddle]) {
            saddle++;
        }
        double framePhase = random.nextDouble();
        for (History history : histories) {
            history.begin(saddle, framePhase, random);
            work += history.startWork();
        }
        work++;
        Arrays.fill(sent, 0);
        age = 0;
        windowsPassed = 0;
        return saddle;
    }

    double rateBps() {
        double rateBps = 0;
        for (History history : histories) {
            rateBps += history.rateBps();
        }
        return rateBps;
    }

    /** The history that changes next. */
    int next() {
        int next = 0;
        for (int each = 1; each < histories.length; each++) {
            next = histories[each].nextChange() < histories[next].nextChange() ? each : next;
        }
        return next;
    }

    /** Goes back to an age that is not beyond the next change. */
    void goBackTo(double newAge) {
        while (windowsPassed < chances.length && saddles.get(windowsPassed).seconds() < newAge) {
            passTo(saddles.get(windowsPassed).seconds());
            System.arraycopy(sent, 0, sentInWindow[windowsPassed++], 0, sent.length);
        }
        passTo(newAge);
    }

    /** Notes that a history has changed, and that these bits arrived with the change. */
    void changed(int history, double bits) {
        sent[history] += bits;
        work += histories[history].changeWork();
    }

    /**
     * The likelihood ratio of this sample: its chance under the mixture over its true chance. {@code moreLogBias} adds,
     * for each saddle, that of whatever else was drawn.
     */
    double bias(IntToDoubleFunction moreLogBias) {
        double bias = 0;
        for (int saddle = 0; saddle < chances.length; saddle++) {
            double[] bits = saddle < windowsPassed ? sentInWindow[saddle] : sent;
            double logBias = moreLogBias.applyAsDouble(saddle);
            for (int each = 0; each < histories.length; each++) {
                logBias += histories[each].logBias(saddle, age, bits[each]);
            }
            bias += chances[saddle] * FastMath.exp(logBias);
        }
        work += 2.0 * chances.length * histories.length;
        return bias;
    }

    private void passTo(double newAge) {
        for (int each = 0; each < histories.length; each++) {
            sent[each] += histories[each].rateBps() * (newAge - age);
        }
        age = newAge;
    }
}
