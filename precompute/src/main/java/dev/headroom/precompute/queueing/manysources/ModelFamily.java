package dev.headroom.precompute.queueing.manysources;

import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.queueing.search.Rungs;
import dev.headroom.precompute.traffic.Traffic;
import dev.headroom.protocol.table.CumulantGrid;
import dev.headroom.protocol.table.Ladder;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/**
 * A link's many-sources model at each rate up to its capacity. A buffer that is a time can get too small for the fluid
 * model on the way down, and from there on calls send packets.
 */
public final class ModelFamily {
    private final Link link;
    private final Function<Link, Optional<Link>> fluidPart;
    private final ManySources full;

    /** The buffer that the fluid model has lost, as far down as that model goes. */
    private final List<Ladder.Rung<Double>> fluidLosses;

    private final double packetsBelowBps;

    /** The model below that rate, if any rate is. */
    private final ManySources packets;

    /** {@code fluidPart} gives the link that a fluid model sees, if one will do. */
    public ModelFamily(Link link, Function<Link, Optional<Link>> fluidPart) {
        this.link = link;
        this.fluidPart = fluidPart;
        Optional<Link> fluid = fluidPart.apply(link);
        full = new ManySources(fluid.orElse(link), fluid.isEmpty());
        fluidLosses = Rungs.byCells(link, fluidPart).rungs().stream()
                .takeWhile(rung -> rung.value().isPresent())
                .map(rung -> new Ladder.Rung<>(
                        rung.leastBps(), lostBits(full, rung.value().orElseThrow())))
                .toList();
        packetsBelowBps = fluidLosses.isEmpty()
                ? link.capacityBps()
                : fluidLosses.get(fluidLosses.size() - 1).leastBps();
        packets = fluid.isPresent() && packetsBelowBps > Rungs.LEAST_SHARE * link.capacityBps()
                ? new ManySources(link.at(packetsBelowBps), true)
                : full;
    }

    /** As configured, with its whole buffer. */
    public Link link() {
        return link;
    }

    public ManySources full() {
        return full;
    }

    public Optional<Link> fluidAt(double bps) {
        return fluidPart.apply(link.at(bps));
    }

    /** For a rate down to {@link Rungs#LEAST_SHARE}. */
    public ManySources at(double bps) {
        Optional<Link> fluid = full.inPackets() || bps < packetsBelowBps ? Optional.empty() : fluidAt(bps);
        return fluid.map(full::on).orElseGet(() -> packets.on(link.at(bps)));
    }

    /**
     * The grids down to {@link Rungs#LEAST_SHARE}. Each rung of {@code conditions} gives a model's conditions in the same order,
     * and the first has the least fill weight.
     */
    public Ladder<CumulantGrid> grids(List<Ladder.Rung<Function<ManySources, List<Condition>>>> conditions) {
        double leastBps = Rungs.LEAST_SHARE * link.capacityBps();
        List<Ladder.Rung<CumulantGrid>> grids = new ArrayList<>();
        if (!full.inPackets()) {
            double downTo = Math.max(leastBps, packetsBelowBps);
            grids.add(new Ladder.Rung<>(
                    downTo, new GridBuilder(full, this::at, downTo).grid(conditions, new Ladder<>(fluidLosses))));
        }
        if (packetsBelowBps > leastBps) {
            Ladder<Double> losses = Rungs.byBuffer(
                    packets.link(),
                    link.hasEqualPackets() ? link.smallestPacketBits() : Traffic.CELL_BITS,
                    leastBps,
                    lower -> lostBits(packets, packets.on(lower).modelled()));
            grids.add(new Ladder.Rung<>(
                    leastBps,
                    new GridBuilder(packets, bps -> packets.on(link.at(bps)), leastBps).grid(conditions, losses)));
        }
        return new Ladder<>(grids);
    }

    private static double lostBits(ManySources top, Link lower) {
        return Math.max(0, top.modelled().bufferBits() - lower.bufferBits());
    }
}
