package dev.headroom.harness.simulation;

import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.traffic.Contract;
import dev.headroom.precompute.traffic.OnOff;
import dev.headroom.precompute.traffic.Packets;
import dev.headroom.precompute.traffic.Trace;
import dev.headroom.precompute.traffic.Traffic;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** Calls of any model in a finite buffer that drains evenly. Packets arrive all at once, and the rest as fluid. */
class FluidSimulator implements Simulator {
    private static final double SWITCH_COST_SECONDS = 45e-9;
    private static final double FRAME_COST_SECONDS = 2e-9;

    private final Link link;

    FluidSimulator(Link link) {
        this.link = link;
    }

    @Override
    public List<Measure> measures() {
        return List.of(new Measure("clr", link.clr()));
    }

    @Override
    public Multiplexer start(SplittableRandom random) {
        return new FluidMultiplexer(link, random);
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
        return link.total(mix, traffic -> {
            if (traffic instanceof OnOff source) {
                return 2 * SWITCH_COST_SECONDS / (source.meanOnSeconds() + source.meanOffSeconds());
            }
            if (traffic instanceof Packets packets) {
                return 2 * SWITCH_COST_SECONDS * packets.perSecond();
            }
            if (traffic instanceof Contract contract) {
                return 4 * SWITCH_COST_SECONDS * contract.scr() / contract.mbs();
            }
            return traffic instanceof Trace trace ? FRAME_COST_SECONDS * trace.framesPerSecond() : 0;
        });
    }

    /** One whole burst of the burstiest call. */
    @Override
    public double overflowSize(int[] mix, int measure) {
        return largest(
                mix,
                traffic -> traffic instanceof Packets packets
                        ? packets.sizeSeenByACell() * Traffic.CELL_BITS
                        : traffic.peakBps() * burstSeconds(traffic));
    }

    private static double burstSeconds(Traffic traffic) {
        if (traffic instanceof OnOff source) {
            return source.meanOnSeconds();
        }
        if (traffic instanceof Contract contract) {
            return contract.burstSeconds();
        }
        return traffic instanceof Trace trace ? 1 / trace.framesPerSecond() : 0;
    }

    double largest(int[] mix, ToDoubleFunction<Traffic> value) {
        return IntStream.range(0, mix.length)
                .filter(slot -> mix[slot] > 0)
                .mapToDouble(slot -> value.applyAsDouble(link.traffic(slot)))
                .max()
                .orElse(0);
    }
}
