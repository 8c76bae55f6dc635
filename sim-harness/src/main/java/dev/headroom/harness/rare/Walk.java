package dev.headroom.harness.rare;

import dev.headroom.harness.sources.Past;
import dev.headroom.harness.sources.Twist;
import dev.headroom.harness.sources.WeightedDraw;
import dev.headroom.precompute.input.config.Link;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.IntToDoubleFunction;

/**
 * One sample of what a mix sent, followed backwards from now, and weighted by its likelihood under the mixture of all
 * twists.
 */
final class Walk {
    static final int STEPS_BETWEEN_LOOKS = 1 << 14;

    final Past[] pasts;

    /** The twist that it is drawn under. */
    final int twist;

    private final List<Twist> twists;
    private final WeightedDraw choice;
    private final double[] bits;

    /** The bits of each past at the end of each twist's window that has passed. */
    private final List<double[]> bitsInWindow = new ArrayList<>();

    private double age;
    private double cost = 600;

    Walk(Past[] pasts, List<Twist> twists, int twist, WeightedDraw choice) {
        this.pasts = pasts;
        this.twists = twists;
        this.twist = twist;
        this.choice = choice;
        bits = new double[pasts.length];
    }

    double age() {
        return age;
    }

    double rateBps() {
        double rateBps = 0;
        for (Past past : pasts) {
            rateBps += past.rateBps();
        }
        return rateBps;
    }

    /** The past that changes next. */
    int next() {
        int next = 0;
        for (int each = 1; each < pasts.length; each++) {
            next = pasts[each].nextAge() < pasts[next].nextAge() ? each : next;
        }
        return next;
    }

    /** Goes back to a past's change, takes it, and returns the bits that arrived at that instant. */
    double step(int past) {
        goBackTo(pasts[past].nextAge());
        double packetBits = pasts[past].step();
        bits[past] += packetBits;
        return packetBits;
    }

    /** To an age that is not beyond the next change. */
    void goBackTo(double newAge) {
        while (bitsInWindow.size() < twists.size()
                && twists.get(bitsInWindow.size()).seconds() <= newAge) {
            double rest = twists.get(bitsInWindow.size()).seconds() - age;
            double[] sent = new double[bits.length];
            Arrays.setAll(sent, each -> bits[each] + pasts[each].rateBps() * rest);
            bitsInWindow.add(sent);
        }
        for (int each = 0; each < bits.length; each++) {
            bits[each] += pasts[each].rateBps() * (newAge - age);
        }
        age = newAge;
    }

    /**
     * The free space of a fluid buffer at the present age; infinite once it is known to be above {@code mostBits}. It depends on
     * the past only as far back as the net input stays within a band as wide as the buffer, so no warm-up is needed.
     */
    double room(Link link, double mostBits, BooleanSupplier late) {
        double net = 0;
        double trough = 0;
        double crest = 0;
        for (int steps = 1; steps % STEPS_BETWEEN_LOOKS != 0 || !late.getAsBoolean(); steps++) {
            int next = next();
            double netBps = rateBps() - link.capacityBps();
            double floor = Math.max(crest - link.bufferBits(), -mostBits);
            double toEdge = netBps == 0
                    ? Double.POSITIVE_INFINITY
                    : ((netBps > 0 ? trough + link.bufferBits() : floor) - net) / netBps;
            double toChange = pasts[next].nextAge() - age;
            if (toEdge < toChange) {
                goBackTo(age + toEdge);
                return netBps > 0 ? 0 - trough : floor > -mostBits ? -floor : Double.POSITIVE_INFINITY;
            }
            if (Double.isInfinite(toChange)) {
                break;
            }
            net += netBps * toChange;
            trough = Math.min(trough, net);
            double packetBits = step(next);
            net += packetBits;
            crest = Math.max(crest, net);
            if (packetBits > 0 && net - trough >= link.bufferBits()) {
                return 0 - trough;
            }
        }
        return Double.POSITIVE_INFINITY;
    }

    /**
     * The sample's true chance over its chance under the mixture. {@code moreLogRaise} adds, for each twist, the log
     * likelihood ratio of whatever else was drawn.
     */
    double weight(IntToDoubleFunction moreLogRaise) {
        double raise = 0;
        for (int other = 0; other < twists.size(); other++) {
            double[] sent = other < bitsInWindow.size() ? bitsInWindow.get(other) : bits;
            double logRaise = choice.logChance(other) + moreLogRaise.applyAsDouble(other);
            for (int each = 0; each < pasts.length; each++) {
                logRaise += pasts[each].logRaise(other, age, sent[each]);
            }
            raise += Math.exp(logRaise);
        }
        cost += 100.0 * twists.size() * pasts.length;
        return 1 / raise;
    }

    /** Roughly the processor time taken so far. */
    double costSeconds() {
        double nanos = cost;
        for (Past past : pasts) {
            nanos += past.cost();
        }
        return 1e-9 * nanos;
    }
}
