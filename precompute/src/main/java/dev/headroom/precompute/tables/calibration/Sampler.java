package dev.headroom.precompute.tables.calibration;

import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.queueing.manysources.ManySources;
import dev.headroom.precompute.traffic.Constant;
import dev.headroom.precompute.traffic.Traffic;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.FastMath;

/**
 * Samples a mix's loss by importance sampling. The past is followed backwards until it settles the buffer's present
 * level. Each past is drawn under one of the likeliest saddles, and weighted against all of them together.
 */
final class Sampler {
    private static final int MOST_SADDLES = 12;
    private static final double EXPONENT_RANGE = 6;
    private static final int FIRST_RUNS = 256;

    /** Fewer losses than this say too little about their spread. */
    private static final int ENOUGH_LOSSES = 40;

    /** Standard errors to either end of the interval. */
    private static final double CONFIDENCE = 3;

    /** A loss ratio, and the most that it plausibly is. {@code work} counts changes of rate, or their equal in effort. */
    record Sample(double loss, double upper, double work) {}

    private final Link link;
    private final double meanBps;
    private final double spareBps;
    private final List<ManySources.Saddle> saddles;
    private final double[] chances;
    private final History[] histories;
    private final List<PacketHistory> packets;
    private final double largestPacketBits;
    private final double[] sent;
    private final double[][] sentInWindow;
    private final SplittableRandom random;
    private double work;
    private double age;

    Sampler(ManySources model, int[] mix) {
        link = model.link();
        meanBps = link.total(mix, Traffic::meanBps);
        spareBps = link.capacityBps() - link.total(mix, traffic -> traffic instanceof Constant ? traffic.peakBps() : 0);
        List<ManySources.Saddle> all = model.saddles(mix);
        double least = all.get(0).exponent();
        saddles = all.stream()
                .limit(MOST_SADDLES)
                .filter(saddle -> saddle.exponent() < least + EXPONENT_RANGE)
                .sorted(Comparator.comparingDouble(ManySources.Saddle::seconds))
                .toList();
        double[] weights = saddles.stream()
                .mapToDouble(saddle -> FastMath.exp((least - saddle.exponent()) / 2))
                .toArray();
        chances = Arrays.stream(weights)
                .map(weight -> weight / Arrays.stream(weights).sum())
                .toArray();
        histories = IntStream.range(0, mix.length)
                .filter(slot -> mix[slot] > 0 && !(link.traffic(slot) instanceof Constant))
                .mapToObj(slot -> History.of(link.traffic(slot), mix[slot], saddles))
                .toArray(History[]::new);
        packets = Arrays.stream(histories)
                .filter(PacketHistory.class::isInstance)
                .map(PacketHistory.class::cast)
                .toList();
        largestPacketBits =
                packets.stream().mapToDouble(PacketHistory::largestBits).max().orElse(0);
        sent = new double[histories.length];
        sentInWindow = new double[saddles.size()][histories.length];
        random = new SplittableRandom(Arrays.hashCode(mix));
        work = Arrays.stream(histories).mapToDouble(History::fixedWork).sum() + 4000;
    }

    /** Samples until the loss is clearly on one side of the threshold, is known to this precision, or the work is spent. */
    Sample decide(double threshold, double precision, double mostWork) {
        return sample(threshold, threshold, precision, mostWork);
    }

    /** The same, but a loss above the threshold is always measured. */
    Sample measure(double threshold, double precision, double mostWork) {
        return sample(threshold, Double.POSITIVE_INFINITY, precision, mostWork);
    }

    private Sample sample(double smallEnough, double tooLarge, double precision, double mostWork) {
        double sum = 0;
        double squares = 0;
        double largest = 0;
        int losses = 0;
        for (int runs = 1, nextLook = FIRST_RUNS; ; runs++) {
            double loss = run(mostWork) / meanBps;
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

    /** One weighted draw of the rate of loss. */
    private double run(double mostWork) {
        double excessBps = begin() - spareBps;
        if (excessBps <= 0 && packets.isEmpty()) {
            return 0;
        }
        double freeBits = freeBits(mostWork);
        double lossRate = freeBits == 0 ? Math.max(0, excessBps) : 0;
        for (PacketHistory history : packets) {
            lossRate += freeBits < largestPacketBits ? history.lossRate(freeBits) : 0;
        }
        return lossRate == 0 ? 0 : lossRate / bias();
    }

    private double begin() {
        int saddle = 0;
        for (double draw = random.nextDouble() - chances[0];
                draw > 0 && saddle < chances.length - 1;
                draw -= chances[saddle]) {
            saddle++;
        }
        double phase = random.nextDouble();
        double rateBps = 0;
        for (History history : histories) {
            if (history instanceof TraceHistory trace) {
                trace.phase = phase;
            }
            history.begin(saddle, random);
            rateBps += history.rateBps;
            work += history.startWork();
        }
        work++;
        return rateBps;
    }

    /** The buffer's present room is settled once the net input has ranged over its size, or is of no interest any more. */
    private double freeBits(double mostWork) {
        Arrays.fill(sent, 0);
        age = 0;
        double net = 0;
        double lowest = 0;
        double highest = 0;
        int window = 0;
        while (work < mostWork) {
            int next = 0;
            double driftBps = -spareBps;
            for (int each = 0; each < histories.length; each++) {
                driftBps += histories[each].rateBps;
                next = histories[each].nextChange < histories[next].nextChange ? each : next;
            }
            double windowEnd = window < chances.length ? saddles.get(window).seconds() : Double.POSITIVE_INFINITY;
            double step = Math.min(windowEnd, histories[next].nextChange) - age;
            double edge = driftBps > 0
                    ? lowest + link.bufferBits()
                    : Math.max(-largestPacketBits, highest - link.bufferBits());
            if (Math.abs(driftBps) * step > Math.abs(edge - net)) {
                pass((edge - net) / driftBps);
                return driftBps > 0 ? -lowest : link.bufferBits() - highest;
            }
            pass(step);
            net += driftBps * step;
            lowest = Math.min(lowest, net);
            if (windowEnd < histories[next].nextChange) {
                System.arraycopy(sent, 0, sentInWindow[window++], 0, sent.length);
            } else {
                double bits = histories[next].change(random);
                work += histories[next].changeWork();
                sent[next] += bits;
                net += bits;
            }
            highest = Math.max(highest, net);
            if (net >= lowest + link.bufferBits()) {
                return -lowest;
            }
        }
        return Double.POSITIVE_INFINITY;
    }

    private void pass(double seconds) {
        age += seconds;
        for (int each = 0; each < histories.length; each++) {
            sent[each] += histories[each].rateBps * seconds;
        }
    }

    /** How much likelier this past is under the mixture of saddles than in truth. */
    private double bias() {
        double bias = 0;
        for (int saddle = 0; saddle < chances.length; saddle++) {
            double[] bits = age > saddles.get(saddle).seconds() ? sentInWindow[saddle] : sent;
            double logBias = 0;
            for (int each = 0; each < histories.length; each++) {
                logBias += histories[each].logBias(saddle, age, bits[each]);
            }
            bias += chances[saddle] * FastMath.exp(logBias);
        }
        work += 2.0 * chances.length * histories.length;
        return bias;
    }
}
