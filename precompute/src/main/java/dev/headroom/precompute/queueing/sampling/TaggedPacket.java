package dev.headroom.precompute.queueing.sampling;

import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.queueing.manysources.ManySources;
import dev.headroom.precompute.queueing.sources.History;
import dev.headroom.precompute.queueing.sources.Saddle;
import dev.headroom.precompute.traffic.Traffic;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.util.FastMath;

/**
 * The rate at which one class loses whole packets. By Campbell's formula that is its sending rate, times the chance
 * that a packet which it sends now, the tagged one, is lost. Earlier packets are drawn backwards in time until they
 * decide whether it is.
 */
final class TaggedPacket implements Draws {
    private static final int LEAST_STRETCH_PACKETS = 24;

    /** The packets of an overflow may span up to the next window, and a strong twist would keep them all inside its own. */
    private static final double STRETCH = 1.2;

    private final Link link;
    private final TwistedPast past;
    private final Phases[] phases;
    private final int tagged;
    private final double meanBps;
    private final double stretchSeconds;
    private final double oldestSeconds;
    private final EarlierPackets arrivals;
    private final SplittableRandom random;

    TaggedPacket(ManySources model, int[] mix, int classIndex, SplittableRandom random) {
        link = model.link();
        this.random = random;
        past = new TwistedPast(link, mix, saddles(model, mix, classIndex), Phases::forRates, random);
        arrivals = new EarlierPackets(link, link.among(mix, Traffic::packetBits).getMax());
        phases = IntStream.range(0, past.classIndexes.length)
                .mapToObj(each -> new Phases(
                        link.traffic(past.classIndexes[each]), mix[past.classIndexes[each]], past, each, arrivals))
                .toArray(Phases[]::new);
        tagged = Arrays.binarySearch(past.classIndexes, classIndex);
        meanBps = mix[classIndex] * link.traffic(classIndex).meanBps();
        Traffic own = link.traffic(classIndex);
        // Constant calls that fit repeat themselves after a period, however near the load is to 1.
        boolean periodic = phases.length == 1 && Double.isInfinite(own.burstSeconds()) && meanBps <= link.capacityBps();
        oldestSeconds = periodic ? 3 * own.packetBits() / own.peakBps() : Double.POSITIVE_INFINITY;
        // Each stretch visits every call, so it should bring a fair number of packets.
        double packets = LEAST_STRETCH_PACKETS + Arrays.stream(mix).sum() / 8.0;
        stretchSeconds = packets
                / link.total(mix, traffic -> traffic.meanBps() / traffic.typicalPacketBits())
                * Math.min(1, 2 * link.total(mix, Traffic::meanBps) / link.capacityBps());
    }

    /** A spread of the windows in which the other packets are likeliest to leave this one no room. */
    private static List<Saddle> saddles(ManySources model, int[] mix, int classIndex) {
        Link link = model.link();
        Traffic own = link.traffic(classIndex);
        double smallest = link.among(mix, Traffic::typicalPacketBits).getMin();
        double room = link.among(mix, Traffic::packetBits).getMax() == smallest
                ? Math.floor(link.bufferBits() / smallest + 1e-9) * smallest
                : Math.max(0, link.bufferBits() - own.typicalPacketBits());
        int[] others = mix.clone();
        others[classIndex]--;
        List<Saddle> scored = model
                .saddles(
                        seconds -> own.sendingBps() * seconds < own.packetBits() ? others : mix,
                        seconds -> (Math.floor((room + link.capacityBps() * seconds) / smallest) + 1) * smallest
                                - link.capacityBps() * seconds)
                .stream()
                // A slow overflow loses only the share of packets that is in excess.
                .map(saddle -> new Saddle(
                        saddle.seconds(),
                        saddle.twist(),
                        saddle.exponent()
                                - FastMath.log(Math.min(
                                        1, (room / saddle.seconds() + 1 / saddle.twist()) / link.capacityBps()))))
                .toList();
        double least = scored.stream().mapToDouble(Saddle::exponent).min().orElseThrow();
        List<Saddle> near = scored.stream()
                .filter(saddle -> saddle.exponent() < least + TwistedPast.EXPONENT_RANGE)
                .sorted(Comparator.comparingDouble(Saddle::seconds))
                .toList();
        int count = Math.min(near.size(), TwistedPast.MOST_SADDLES);
        Saddle best = Collections.min(near, Comparator.comparingDouble(Saddle::exponent));
        return Stream.concat(
                        IntStream.range(0, count)
                                .mapToObj(pick -> near.get((2 * pick + 1) * near.size() / (2 * count))),
                        Stream.of(new Saddle(STRETCH * best.seconds(), STRETCH * best.twist(), least)))
                .toList();
    }

    @Override
    public double work() {
        return past.work;
    }

    @Override
    public double lossBps(double mostWork) {
        int saddle = past.begin();
        History own = past.histories[tagged];
        double instantBits = own.drawBits(random);
        double rateBps = instantBits > 0 ? meanBps : own.rateBps();
        if (rateBps == 0) {
            return 0;
        }
        for (int each = 0; each < phases.length; each++) {
            phases[each].begin(saddle, each == tagged && instantBits == 0, random);
        }
        arrivals.begin(
                instantBits > 0
                        ? instantBits
                        : link.traffic(past.classIndexes[tagged]).packetBits());
        while (!arrivals.settle(past.age) && past.age < oldestSeconds) {
            if (past.work >= mostWork) {
                return 0;
            }
            goBack();
        }
        past.work += arrivals.count();
        if (!arrivals.leaveNoRoom(random)) {
            return 0;
        }
        return rateBps
                / past.bias(other -> Arrays.stream(phases)
                        .mapToDouble(each -> each.logBias(other))
                        .sum());
    }

    private void goBack() {
        double end = past.age + stretchSeconds;
        for (int next = past.next(); past.histories[next].nextChange() < end; next = past.next()) {
            past.goBackTo(past.histories[next].nextChange());
            double bits = past.histories[next].changeCalls(random, phases[next]::catchUp);
            past.changed(next, bits);
            if (bits > 0) {
                arrivals.add(past.age, bits);
            }
        }
        past.goBackTo(end);
        for (Phases each : phases) {
            each.catchUp();
        }
    }
}
