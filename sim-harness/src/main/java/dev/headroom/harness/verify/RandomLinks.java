package dev.headroom.harness.verify;

import dev.headroom.precompute.input.config.ClassPolicy;
import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.input.config.Method;
import dev.headroom.precompute.input.config.Operation;
import dev.headroom.precompute.traffic.Constant;
import dev.headroom.precompute.traffic.Contract;
import dev.headroom.precompute.traffic.Distribution;
import dev.headroom.precompute.traffic.Framing;
import dev.headroom.precompute.traffic.OnOff;
import dev.headroom.precompute.traffic.Packets;
import dev.headroom.precompute.traffic.Packing;
import dev.headroom.precompute.traffic.Trace;
import dev.headroom.precompute.traffic.Traffic;
import dev.headroom.precompute.traffic.TrafficClass;
import dev.headroom.protocol.Descriptor;
import dev.headroom.protocol.Limits;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Makes up links for {@link LinkSweep}: 2 to 8 classes, targets of 1e-4 to 1e-12, peaks of a thousandth to a third of the link.
 * Half have packets, in buffers of 3 packets and up; some are framed; a third have targets for classes; and a quarter are offered 2 to 16
 * descriptors beside their first classes.
 */
final class RandomLinks {
    private static final int TRACE_FRAMES = 2000;
    private static final int FRAMES_PER_GROUP = 12;

    private final SplittableRandom random;
    private final double capacityBps;
    private final boolean inPackets;
    private final Framing framing;

    private RandomLinks(long seed) {
        random = new SplittableRandom(seed);
        capacityBps = between(150e6, 2.4e9);
        inPackets = random.nextBoolean();
        framing = (inPackets
                        ? List.of(Framing.NONE, Framing.AAL5, Framing.ETHERNET)
                        : List.of(Framing.NONE, Framing.NONE, Framing.AAL1))
                .get(random.nextInt(3));
    }

    static Link link(long seed) {
        return new RandomLinks(seed).link();
    }

    /** The calls that the link of this seed is offered. */
    static List<Offer> offers(long seed) {
        RandomLinks maker = new RandomLinks(seed);
        return maker.offers(maker.link());
    }

    private List<Offer> offers(Link link) {
        if (random.nextInt(4) > 0) {
            return Offer.classesOf(link);
        }
        // Bursts matter most where they are comparable with the buffer.
        Stream<Offer> descriptors = IntStream.range(0, (int) between(2, 17))
                .mapToObj(number -> new Offer("d" + number, descriptor(link.bufferCells() * between(0.003, 10))));
        return Stream.concat(
                        descriptors.toList().stream(),
                        Offer.classesOf(link).stream().limit(random.nextInt(3)))
                .toList();
    }

    private Descriptor descriptor(double burstCells) {
        long pcr = (long) (capacityBps / Traffic.CELL_BITS * between(1e-3, 1 / 3.0));
        long scr = (long) Math.ceil((double) pcr * between(0.01, 0.8));
        long mbs = (long) Math.ceil(burstCells);
        long cdvtNanos =
                random.nextBoolean() ? 0 : (long) (1e9 * Math.min(1, between(0.003, 1) * burstCells / (double) pcr));
        return switch (random.nextInt(8)) {
            case 0 -> new Descriptor().cbr(scr).cdvtNanos(cdvtNanos);
            case 1, 2 ->
                new Descriptor()
                        .tokenBucket(
                                scr * Descriptor.CELL_BYTES,
                                mbs * Descriptor.CELL_BYTES,
                                random.nextInt(3) == 0 ? 0 : pcr * Descriptor.CELL_BYTES)
                        .maxPacketBytes((long) between(64, 9000));
            default -> new Descriptor().vbr(false, pcr, scr, mbs).cdvtNanos(cdvtNanos);
        };
    }

    private Link link() {
        List<TrafficClass> classes = IntStream.range(0, random.nextInt(2, 9))
                .mapToObj(classIndex -> new TrafficClass(String.valueOf((char) ('a' + classIndex)), traffic()))
                .toList();
        double largestBits = classes.stream()
                .mapToDouble(entry -> entry.traffic().packetBits())
                .max()
                .orElseThrow();
        double bufferBits =
                inPackets && random.nextInt(4) > 0 ? largestBits * between(3, 300) : capacityBps * between(0.003, 0.5);
        double clr = between(1e-12, 1e-4);
        int targets = random.nextInt(6);
        Map<String, ClassPolicy> policies = targets == 0
                ? Map.of(
                        classes.get(random.nextInt(classes.size())).name(),
                        new ClassPolicy(Limits.MAX_CALLS, 1, 0, clr * between(0.01, 1)))
                : Map.of();
        return new Link(
                capacityBps,
                bufferBits,
                clr,
                Limits.MAX_CALLS,
                new Method.Auto(),
                classes,
                policies,
                targets == 1,
                0,
                0,
                Operation.DEFAULT);
    }

    private Traffic traffic() {
        Packing packing = new Packing(framing, inPackets ? Byte.SIZE * Math.rint(between(64, 9000)) : 0);
        double packetBits = packing.packetBits();
        double peakBps = capacityBps * between(1e-3, 1 / 3.0);
        double activity = between(0.02, 0.8);
        double burstSeconds = between(0.03, 3);
        return switch (random.nextInt(16)) {
            case 0 -> new Constant(peakBps * packing.expansion(), packetBits);
            case 1 ->
                new Contract(
                        peakBps / Traffic.CELL_BITS,
                        activity * peakBps / Traffic.CELL_BITS,
                        Math.ceil(burstSeconds * peakBps / Traffic.CELL_BITS),
                        0,
                        packetBits);
            case 2 -> packets(activity * peakBps, burstSeconds);
            case 3 -> trace(peakBps, activity, packing);
            default ->
                new OnOff(
                        peakBps * packing.expansion(),
                        burstSeconds,
                        burstSeconds * (1 - activity) / activity,
                        packetBits);
        };
    }

    /** Long packets, so that there are few enough to simulate. */
    private Traffic packets(double meanBps, double scale) {
        Distribution cells = Distribution.uniform(1, Math.ceil(300 * scale));
        return new Packets(meanBps / Traffic.CELL_BITS / cells.mean(), cells, false);
    }

    /** Like video: scenes of differing size, and a large frame at the start of each group. */
    private Traffic trace(double peakBps, double activity, Packing packing) {
        double[] frames = new double[TRACE_FRAMES];
        double scene = 1;
        for (int frame = 0; frame < frames.length; frame++) {
            scene = random.nextInt(50) == 0 ? between(activity, 1) : scene;
            frames[frame] =
                    scene * random.nextDouble(0.7, 1) * (frame % FRAMES_PER_GROUP == 0 ? 1 : 0.3) * peakBps / 25;
        }
        return new Trace(Arrays.stream(frames).map(packing::lineBits).toArray(), 25).inPackets(packing.packetBits());
    }

    private double between(double least, double most) {
        return least * Math.pow(most / least, random.nextDouble());
    }
}
