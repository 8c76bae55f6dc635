package dev.headroom.harness.rare;

import dev.headroom.harness.simulation.Tally;
import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.traffic.Packets;
import dev.headroom.precompute.traffic.Traffic;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Draws the rate at which a mix loses traffic at a random moment. The buffer's level then depends on the past only as
 * far back as the net input stays within a band as wide as the buffer, so no warm-up is needed. Each past is drawn under
 * one twist, picked at random, and weighted by its chance under all of them together.
 */
public final class BackwardSampler {
    /** The share of pasts drawn without a twist, which bounds every weight. Where overflows are common, all are. */
    private static final double UNTWISTED = 0.02;

    private static final double COMMON_EXPONENT = 1;
    private static final int STEPS_BETWEEN_LOOKS = 1 << 14;

    private final Link link;
    private final int[] mix;
    private final int[] active;
    private final List<Twist> twists;
    private final Lottery twistLottery;
    private final List<Past.Maker> makers;
    private final double longestPacketBits;
    private final double exponent;

    BackwardSampler(Link link, int[] mix, List<Source> sources, List<Twist> likeliest) {
        this.link = link;
        this.mix = mix;
        exponent = likeliest.get(0).exponent();
        twists = Stream.concat(Stream.of(Twist.NONE), likeliest.stream().filter(any -> exponent > COMMON_EXPONENT))
                .sorted(Comparator.comparingDouble(Twist::seconds))
                .toList();
        double[] weights = twists.stream()
                .mapToDouble(twist -> Math.exp((exponent - twist.exponent()) / 2))
                .toArray();
        weights[0] = UNTWISTED
                * Math.max(1, Arrays.stream(weights, 1, weights.length).sum());
        twistLottery = new Lottery(Arrays.stream(weights).map(Math::log).toArray());
        active = IntStream.range(0, mix.length).filter(slot -> mix[slot] > 0).toArray();
        makers = Arrays.stream(active)
                .mapToObj(slot -> sources.get(slot).pasts(mix[slot], twists))
                .toList();
        longestPacketBits = Arrays.stream(active)
                .mapToDouble(slot -> link.traffic(slot) instanceof Packets packets
                        ? (double) packets.cells().max() * Traffic.CELL_BITS
                        : 0)
                .max()
                .orElse(0);
    }

    /** What a draw that overflows is taken to give, until enough have. */
    public double overflowBps() {
        return Math.exp(-exponent) * Math.max(link.capacityBps(), link.total(mix, Traffic::meanBps));
    }

    /**
     * Adds one draw to the tally: the link as measure 0, and each class after it. Returns roughly the processor time that
     * it took, in seconds.
     */
    public double draw(SplittableRandom random, Tally tally, BooleanSupplier late) {
        int twist = twistLottery.draw(random);
        double framePhase = random.nextDouble();
        Walk walk = new Walk(makers.stream()
                .map(maker -> maker.draw(twist, framePhase, random))
                .toArray(Past[]::new));
        double[] ratesBps =
                Arrays.stream(walk.pasts).mapToDouble(past -> past.rateBps).toArray();
        double excessBps = Arrays.stream(ratesBps).sum() - link.capacityBps();
        double roomBits = excessBps > 0 || longestPacketBits > 0 ? walk.room(late) : Double.POSITIVE_INFINITY;
        double weight = roomBits <= longestPacketBits ? walk.weight() : 0;
        for (int each = 0; each < active.length; each++) {
            Traffic traffic = link.traffic(active[each]);
            double lostBps = 0;
            if (weight > 0 && traffic instanceof Packets packets) {
                lostBps = mix[active[each]]
                        * packets.perSecond()
                        * packets.cells().meanOf(cells -> Math.max(0, (double) cells * Traffic.CELL_BITS - roomBits));
            } else if (roomBits == 0 && excessBps > 0) {
                lostBps = excessBps * ratesBps[each] / (excessBps + link.capacityBps());
            }
            tally.add(0, mix[active[each]] * traffic.meanBps(), weight * lostBps);
            tally.add(1 + active[each], mix[active[each]] * traffic.meanBps(), weight * lostBps);
        }
        return 1e-9
                * (600
                        + Arrays.stream(walk.pasts)
                                .mapToDouble(past -> past.cost + (weight > 0 ? 100 * twists.size() : 0))
                                .sum());
    }

    /** The net input, summed backwards from now. */
    private final class Walk {
        private final Past[] pasts;
        private final double[] bits;

        /** The bits of each class at the end of each twist's window that has passed. */
        private final List<double[]> bitsInWindow = new ArrayList<>();

        private double age;
        private double net;
        private double trough;
        private double crest;

        Walk(Past[] pasts) {
            this.pasts = pasts;
            bits = new double[pasts.length];
        }

        /** The free space in the buffer now, or anything above the longest packet once it is known to be that. */
        double room(BooleanSupplier late) {
            for (int steps = 1; steps % STEPS_BETWEEN_LOOKS != 0 || !late.getAsBoolean(); steps++) {
                int next = 0;
                double netBps = -link.capacityBps();
                for (int each = 0; each < pasts.length; each++) {
                    netBps += pasts[each].rateBps;
                    next = pasts[each].nextAge < pasts[next].nextAge ? each : next;
                }
                double floor = Math.max(crest - link.bufferBits(), -longestPacketBits);
                double toEdge = netBps == 0
                        ? Double.POSITIVE_INFINITY
                        : ((netBps > 0 ? trough + link.bufferBits() : floor) - net) / netBps;
                if (age + toEdge < pasts[next].nextAge) {
                    goBackTo(age + toEdge, netBps);
                    return netBps > 0 ? 0 - trough : floor > -longestPacketBits ? -floor : Double.POSITIVE_INFINITY;
                }
                goBackTo(pasts[next].nextAge, netBps);
                double packetBits = pasts[next].step();
                bits[next] += packetBits;
                net += packetBits;
                crest = Math.max(crest, net);
                if (packetBits > 0 && net - trough >= link.bufferBits()) {
                    return 0 - trough;
                }
            }
            return Double.POSITIVE_INFINITY;
        }

        double weight() {
            double raise = 0;
            for (int twist = 0; twist < twists.size(); twist++) {
                double[] sent = twist < bitsInWindow.size() ? bitsInWindow.get(twist) : bits;
                double logRaise = twistLottery.logChance(twist);
                for (int each = 0; each < pasts.length; each++) {
                    logRaise += pasts[each].logRaise(twist, age, sent[each]);
                }
                raise += Math.exp(logRaise);
            }
            return 1 / raise;
        }

        private void goBackTo(double newAge, double netBps) {
            while (bitsInWindow.size() < twists.size()
                    && twists.get(bitsInWindow.size()).seconds() <= newAge) {
                double rest = twists.get(bitsInWindow.size()).seconds() - age;
                double[] sent = new double[bits.length];
                Arrays.setAll(sent, each -> bits[each] + pasts[each].rateBps * rest);
                bitsInWindow.add(sent);
            }
            for (int each = 0; each < bits.length; each++) {
                bits[each] += pasts[each].rateBps * (newAge - age);
            }
            net += netBps * (newAge - age);
            trough = net < trough ? net : trough;
            age = newAge;
        }
    }
}
