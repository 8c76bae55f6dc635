package dev.headroom.harness.simulation;

import dev.headroom.harness.queue.Tally;
import dev.headroom.harness.rare.LossSampler;
import dev.headroom.harness.rare.RareLoss;
import dev.headroom.harness.sources.Attack;
import dev.headroom.harness.sources.Source;
import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.traffic.Traffic;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Calls of any model in a finite buffer that drains evenly. Poisson packets arrive all at once, and the rest as fluid. */
class FluidSimulator implements Simulator {
    final Link link;
    final List<Source> sources;
    private final boolean inPackets;
    private @Nullable RareLoss rareLoss;

    /** {@code inPackets} is for the subclass that cuts the fluid into packets. */
    FluidSimulator(Link link, boolean inPackets) {
        this.link = link;
        this.inPackets = inPackets;
        sources = link.classes().stream()
                .map(entry -> Source.of(entry.traffic(), inPackets))
                .toList();
    }

    /** The same link with other sources. */
    FluidSimulator(FluidSimulator like, List<Source> sources) {
        link = like.link;
        inPackets = like.inPackets;
        this.sources = sources;
        rareLoss = like.rareLoss().with(sources);
    }

    Simulator with(List<Source> chosen) {
        return new FluidSimulator(this, chosen);
    }

    @Override
    public List<Simulator> attacks(int[] mix) {
        return link.total(mix, traffic -> traffic.isPoliced() ? 1 : 0) == 0 || isLossless(mix)
                ? List.of(this)
                : rareLoss().attacks(mix).parallelStream().map(this::with).toList();
    }

    @Override
    public Optional<Attack> attack(int classIndex) {
        return sources.get(classIndex).attack();
    }

    @Override
    public List<Measure> measures() {
        return Measure.ofLinkAndClasses(link);
    }

    @Override
    public Multiplexer start(SplittableRandom random) {
        return new FluidMultiplexer(link, sources, random);
    }

    @Override
    public final LossSampler sampler(int[] mix) {
        if (!isLossless(mix)) {
            return lossySampler(mix);
        }
        return new LossSampler() {
            @Override
            public double draw(SplittableRandom random, Tally tally, BooleanSupplier late) {
                IntStream.range(0, measures().size())
                        .forEach(measure -> tally.add(
                                measure,
                                measure == 0
                                        ? link.total(mix, Traffic::meanBps)
                                        : mix[measure - 1]
                                                * link.traffic(measure - 1).meanBps(),
                                0));
                return samplerCostSeconds(mix);
            }

            @Override
            public double overflowSize(int measure) {
                return 0;
            }
        };
    }

    LossSampler lossySampler(int[] mix) {
        return rareLoss().fluid(mix);
    }

    final synchronized RareLoss rareLoss() {
        if (rareLoss == null) {
            rareLoss = new RareLoss(link, sources, inPackets);
        }
        return rareLoss;
    }

    @Override
    public double samplerCostSeconds(int[] mix) {
        return Simulator.super.samplerCostSeconds(mix)
                + IntStream.range(0, mix.length)
                        .mapToDouble(classIndex ->
                                mix[classIndex] > 0 ? sources.get(classIndex).setUpSeconds() : 0)
                        .sum();
    }

    @Override
    public boolean isLossless(int[] mix) {
        return link.total(mix, Traffic::peakBps) <= link.capacityBps();
    }

    @Override
    public double warmUpSeconds(int[] mix) {
        double drift = Math.max(
                LEAST_DRIFT * link.capacityBps(), Math.abs(link.capacityBps() - link.total(mix, Traffic::meanBps)));
        return 10 * link.bufferBits() / drift + 3 * largest(mix, FluidSimulator::burstSeconds);
    }

    @Override
    public double costSeconds(int[] mix) {
        return IntStream.range(0, mix.length)
                .mapToDouble(
                        classIndex -> mix[classIndex] * sources.get(classIndex).costSeconds())
                .sum();
    }

    /**
     * An overflow is taken to lose one whole burst of the burstiest call. A class's part is at most its peak rates'
     * share of the link.
     */
    @Override
    public double overflowSize(int[] mix, int measure) {
        double burstBits = largest(
                mix,
                traffic -> Double.isInfinite(traffic.peakBps())
                        ? traffic.typicalPacketBits()
                        : traffic.peakBps() * burstSeconds(traffic));
        if (measure == 0) {
            return burstBits;
        }
        return mix[measure - 1] == 0
                ? 0
                : burstBits
                        * Math.min(
                                1, mix[measure - 1] * link.traffic(measure - 1).peakBps() / link.capacityBps());
    }

    private static double burstSeconds(Traffic traffic) {
        return Double.isFinite(traffic.burstSeconds()) ? traffic.burstSeconds() : 0;
    }

    final double largest(int[] mix, ToDoubleFunction<Traffic> value) {
        return Math.max(0, link.among(mix, value).getMax());
    }
}
