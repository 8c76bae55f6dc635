package dev.headroom.harness.rare;

import dev.headroom.harness.queue.Fifo;
import dev.headroom.harness.sources.Past;
import dev.headroom.harness.sources.Source;
import dev.headroom.harness.sources.Twist;
import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.traffic.Traffic;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Samples the loss of one class by a tagged packet, which arrives now. The packets before it are drawn backwards until
 * older ones can make no difference, and are then played forwards through a FIFO.
 */
final class TaggedPacketSampler {
    /**
     * Once the net input has risen by the buffer and this many packets, the queue has been full, so its starting level
     * no longer matters.
     */
    private static final int FORGETTING_PACKETS = 8;

    /** Beyond so many packets, and so many more for each call, the older past counts as fluid. That is an approximation. */
    private static final int MOST_PACKETS = 4096;

    private static final int MOST_PACKETS_A_CALL = 4;

    /** In a long overflow few of the packets are lost, so a draw counts losses over up to this many packets. */
    private static final int MOST_WATCHED_PACKETS = 512;

    private static final double PACKET_COST_SECONDS = 60e-9;

    /** {@code lostShare} has been multiplied by the draw's likelihood ratio. */
    record Drawn(double lostShare, double costSeconds) {}

    final int classIndex;
    final double offeredBps;

    private final Link link;
    private final Source source;
    private final List<PacketTrain.Group> groups;
    private final TwistedMix pasts;
    private final double largestBits;
    private final int mostPackets;

    /** How many of the class's latest packets are watched. Each of them is lost with the same chance. */
    private final int watched;

    TaggedPacketSampler(Link link, int[] mix, int classIndex, List<Source> sources, List<Twist> likeliest) {
        this.link = link;
        this.classIndex = classIndex;
        Traffic own = link.traffic(classIndex);
        source = sources.get(classIndex);
        offeredBps = mix[classIndex] * own.meanBps();
        groups = Stream.concat(
                        Stream.of(new PacketTrain.Group(classIndex, own, 1)),
                        IntStream.range(0, mix.length)
                                .mapToObj(each -> new PacketTrain.Group(
                                        each, link.traffic(each), mix[each] - (each == classIndex ? 1 : 0)))
                                .filter(group -> group.calls() > 0))
                .toList();
        pasts = new TwistedMix(
                likeliest,
                twists -> IntStream.range(0, groups.size())
                        .mapToObj(each -> {
                            PacketTrain.Group group = groups.get(each);
                            List<Twist> forRates = twists.stream()
                                    .map(twist -> twist.forRates(group.traffic()))
                                    .toList();
                            return each == 0
                                    ? source.sendersPasts(forRates)
                                    : sources.get(group.classIndex()).pasts(group.calls(), forRates);
                        })
                        .toList());
        largestBits = link.among(mix, Traffic::packetBits).getMax();
        int calls = Arrays.stream(mix).sum();
        // Constant calls of one class that fit repeat themselves after a packet each.
        boolean periodic =
                mix[classIndex] == calls && Double.isInfinite(own.burstSeconds()) && offeredBps <= link.capacityBps();
        mostPackets = periodic ? 3 * calls : MOST_PACKETS + MOST_PACKETS_A_CALL * calls;
        double seconds = likeliest.stream()
                .mapToDouble(twist -> twist.seconds() / Math.max(3, twist.exponent()))
                .min()
                .orElseThrow();
        double allPerSecond = link.total(mix, traffic -> traffic.meanBps() / traffic.typicalPacketBits());
        // Packets of differing sizes do not count alike.
        watched = periodic || Double.isInfinite(own.peakBps())
                ? 1
                : 1 + (int) (Math.min(seconds, MOST_WATCHED_PACKETS / allPerSecond) * offeredBps / own.packetBits());
    }

    double likelyLossBps() {
        return offeredBps * Math.exp(-pasts.exponent);
    }

    Drawn draw(SplittableRandom random, BooleanSupplier late) {
        Walk walk = pasts.draw(random);
        PacketTrain train = new PacketTrain(walk, groups, pasts.twists, random);
        train.add(0, source.drawPacketBits(link.traffic(classIndex), random), classIndex);
        for (int own = 1; own < watched && (train.count() % Walk.STEPS_BETWEEN_LOOKS != 0 || !late.getAsBoolean()); ) {
            own += train.goBack() == classIndex ? 1 : 0;
        }
        int lastWatched = train.count() - 1;
        double backlogBits = settle(walk, train, late);
        int lost = backlogBits < 0 ? 0 : lost(train, lastWatched, backlogBits, random);
        double share = lost == 0 ? 0 : walk.weight(train::logRaise) * lost / watched;
        return new Drawn(share, walk.costSeconds() + train.costSeconds() + PACKET_COST_SECONDS * train.count());
    }

    /** Goes back far enough, and returns the backlog to start from; negative where the watched packets surely fit. */
    private double settle(Walk walk, PacketTrain train, BooleanSupplier late) {
        double fullBits = link.bufferBits() + largestBits;
        double harmlessBits = harmlessBits(train);
        double firstAge = walk.age();
        double sumBits = 0;
        double trough = 0;
        double crest = 0;
        for (int packets = 0; packets < mostPackets; packets++) {
            train.goBack();
            double before = sumBits - link.capacityBps() * (walk.age() - firstAge);
            if (before + fullBits <= Math.max(crest, harmlessBits)) {
                // Even a full queue has emptied since then, or drained enough.
                return crest <= harmlessBits ? -1 : 0;
            }
            double bits = train.bits(train.count() - 1);
            sumBits += bits;
            trough = Math.min(trough, before);
            crest = Math.max(crest, before + bits);
            if (before >= trough + link.bufferBits() + FORGETTING_PACKETS * largestBits) {
                return link.bufferBits();
            }
        }
        Arrays.stream(walk.pasts).forEach(Past::unfollow);
        return Math.max(0, link.bufferBits() - walk.room(link, link.bufferBits(), late));
    }

    /** A backlog before the packets so far that surely leaves room for them all; negative if none does. */
    private double harmlessBits(PacketTrain train) {
        double oldest = train.age(train.count() - 1);
        double sumBits = 0;
        double trough = 0;
        double crest = 0;
        for (int packet = train.count() - 1; packet >= 0; packet--) {
            double before = sumBits - link.capacityBps() * (oldest - train.age(packet));
            sumBits += train.bits(packet);
            trough = Math.min(trough, before);
            crest = Math.max(crest, before + train.bits(packet));
            if (before + train.bits(packet) - trough > link.bufferBits()) {
                return -1;
            }
        }
        return link.bufferBits() - crest;
    }

    private int lost(PacketTrain train, int lastWatched, double backlogBits, SplittableRandom random) {
        Fifo fifo = new Fifo(link.capacityBps(), link.bufferBits());

        if (backlogBits > 0) {
            fill(fifo, train, backlogBits, random);
        }
        int lost = 0;
        for (int packet = train.count() - 1; packet >= 0; packet--) {
            boolean taken = fifo.offer(-train.age(packet), train.bits(packet));
            lost += !taken && packet <= lastWatched && train.classIndex(packet) == classIndex ? 1 : 0;
        }
        return lost;
    }

    /**
     * Gives the FIFO its starting backlog. The part that leaves before now is made of packets like the train's own, and
     * the rest is one large packet.
     */
    private void fill(Fifo fifo, PacketTrain train, double backlogBits, SplittableRandom random) {
        double seconds = train.age(train.count() - 1);
        // A queue that stays busy keeps the phase of its departures for ever, so that must be left to chance.
        fifo.offer(-seconds, random.nextDouble() * largestBits);
        double filled = 0;
        while (filled < link.capacityBps() * seconds) {
            double bits = train.bits(random.nextInt(train.count()));
            if (filled + bits > backlogBits) {
                return;
            }
            fifo.offer(-seconds, bits);
            filled += bits;
        }
        fifo.offer(-seconds, backlogBits - filled);
    }
}
