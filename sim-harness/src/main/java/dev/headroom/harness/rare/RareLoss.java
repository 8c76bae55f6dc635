package dev.headroom.harness.rare;

import dev.headroom.harness.sources.Source;
import dev.headroom.harness.sources.Twist;
import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.traffic.Traffic;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Makes the samplers of a link's mixes, and chooses their twists. A poor choice only widens the interval. */
public final class RareLoss {
    private static final double WINDOW_RATIO = 1.25;
    private static final int MOST_TWISTS = 14;
    private static final double EXPONENT_RANGE = 7;

    /** On their way to an overflow, packets are taken to arrive at less than this many times the capacity. */
    private static final double PACKET_BURSTINESS = 100;

    private final Link link;
    private final boolean inPackets;
    private final List<Source> sources;
    private final List<Window> windows;

    /** With {@code inPackets}, for {@link #packets}; else for the other samplers. */
    public RareLoss(Link link, List<Source> sources, boolean inPackets) {
        this(link, sources, inPackets, windows(link, sources, inPackets));
    }

    private RareLoss(Link link, List<Source> sources, boolean inPackets, List<Window> windows) {
        this.link = link;
        this.sources = sources;
        this.inPackets = inPackets;
        this.windows = windows;
    }

    private static List<Window> windows(Link link, List<Source> sources, boolean inPackets) {
        double drainSeconds =
                Math.max(inPackets ? link.smallestPacketBits() : 1e-6, link.bufferBits()) / link.capacityBps();
        double burstiness = Arrays.stream(link.perClass(traffic -> Math.max(
                        inPackets ? PACKET_BURSTINESS : 1,
                        Double.isInfinite(traffic.peakBps())
                                ? PACKET_BURSTINESS
                                : traffic.peakBps() / traffic.meanBps())))
                .max()
                .orElseThrow();
        double longest = Arrays.stream(link.perClass(Traffic::burstSeconds))
                .filter(Double::isFinite)
                .reduce(1e4 * drainSeconds, Math::max);
        return DoubleStream.concat(
                        DoubleStream.iterate(
                                drainSeconds / burstiness, window -> window < longest, window -> window * WINDOW_RATIO),
                        sources.stream().flatMapToDouble(Source::corners))
                .sorted()
                .distinct()
                .mapToObj(seconds -> new Window(
                        link,
                        seconds,
                        IntStream.range(0, sources.size())
                                .mapToObj(classIndex -> logMoment(
                                        link.traffic(classIndex), sources.get(classIndex), seconds, inPackets))
                                .toList()))
                .toList();
    }

    public List<Source> sources() {
        return sources;
    }

    /** The same link, where policed calls send something else. */
    public RareLoss with(List<Source> chosen) {
        return new RareLoss(
                link,
                chosen,
                inPackets,
                windows.stream().map(window -> window(window, chosen)).toList());
    }

    /** The choices of a mix's policed calls that are worth simulating, the likeliest to overflow first. */
    public List<List<Source>> attacks(int[] mix) {
        return new AttackSearch(this, mix).attacks();
    }

    List<Window> windows() {
        return windows;
    }

    Window window(Window like, List<Source> chosen) {
        return new Window(
                link,
                like.seconds(),
                IntStream.range(0, chosen.size())
                        .mapToObj(classIndex -> chosen.get(classIndex).equals(sources.get(classIndex))
                                ? like.logMoments().get(classIndex)
                                : logMoment(classIndex, chosen.get(classIndex), like.seconds()))
                        .toList());
    }

    DoubleUnaryOperator logMoment(int classIndex, Source source, double seconds) {
        return logMoment(link.traffic(classIndex), source, seconds, inPackets);
    }

    public LossSampler fluid(int[] mix) {
        return new FluidSampler(link, mix, fluidPasts(mix));
    }

    /** For a link whose capacity and buffer are whole cells a slot, and whole cells. */
    public LossSampler slotted(int[] mix, double slotSeconds) {
        return new SlottedSampler(link, slotSeconds, mix, fluidPasts(mix));
    }

    public LossSampler packets(int[] mix) {
        return new PacketSampler(IntStream.range(0, mix.length)
                .filter(classIndex -> mix[classIndex] > 0)
                .mapToObj(classIndex -> new TaggedPacketSampler(
                        link,
                        mix,
                        classIndex,
                        sources,
                        spread(likeliest(window -> window.leavingNoRoom(mix, classIndex)))))
                .toList());
    }

    private TwistedMix fluidPasts(int[] mix) {
        return new TwistedMix(
                likeliest(window -> window.filling(mix)).stream()
                        .limit(MOST_TWISTS)
                        .toList(),
                twists -> IntStream.range(0, mix.length)
                        .filter(classIndex -> mix[classIndex] > 0)
                        .mapToObj(classIndex -> sources.get(classIndex).pasts(mix[classIndex], twists))
                        .toList());
    }

    private static DoubleUnaryOperator logMoment(Traffic traffic, Source source, double seconds, boolean inPackets) {
        DoubleUnaryOperator ofRates = source.logMoment(seconds);
        return inPackets
                ? ofRates.compose(perBit ->
                        new Twist(seconds, perBit, 0).forRates(traffic).perBit())
                : ofRates;
    }

    private List<Twist> likeliest(Function<Window, Twist> best) {
        List<Twist> all = windows.stream()
                .map(best)
                .sorted(Comparator.comparingDouble(Twist::exponent))
                .toList();
        return all.stream()
                .filter(twist -> twist.exponent() < all.get(0).exponent() + EXPONENT_RANGE)
                .toList();
    }

    /** Packets can overflow by their phases in short windows and by their rates in long ones, so the twists cover them all. */
    private static List<Twist> spread(List<Twist> near) {
        List<Twist> byWindow =
                near.stream().sorted(Comparator.comparingDouble(Twist::seconds)).toList();
        int stride = (near.size() + MOST_TWISTS - 1) / MOST_TWISTS;
        int likeliest = byWindow.indexOf(near.get(0));
        // A strong twist crowds its packets into its window, and would never draw those that come just before it.
        Stream<Twist> stretched = Stream.of(near.get(0), byWindow.get(near.size() - 1))
                .distinct()
                .map(twist -> new Twist(twist.seconds() * WINDOW_RATIO, twist.perBit(), twist.exponent()));
        return Stream.concat(
                        IntStream.range(0, near.size())
                                .filter(at -> (at - likeliest) % stride == 0)
                                .mapToObj(byWindow::get),
                        stretched)
                .toList();
    }
}
