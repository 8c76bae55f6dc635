package dev.headroom.precompute.traffic;

import dev.headroom.protocol.UserText;

/** Packets that arrive as a Poisson stream, each of at least one cell. Only the pbs method knows priorities. */
public record Packets(double perSecond, Distribution cells, boolean lowPriority) implements Traffic {
    public static final int MAX_CELLS = 65_536;

    /** The mean size of the packet that a cell picked at random belongs to. */
    public double sizeSeenByACell() {
        return cells.meanOf(size -> (double) size * size) / cells.mean();
    }

    @Override
    public <R> R match(Cases<R> cases) {
        return cases.packets(this);
    }

    @Override
    public double packetBits() {
        return (double) cells.max() * CELL_BITS;
    }

    @Override
    public double typicalPacketBits() {
        return sizeSeenByACell() * CELL_BITS;
    }

    @Override
    public double burstSeconds() {
        return 0;
    }

    /** Any number of packets can arrive together. */
    @Override
    public double peakBps() {
        return Double.POSITIVE_INFINITY;
    }

    @Override
    public double meanBps() {
        return perSecond * cells.mean() * CELL_BITS;
    }

    /** That of its mean over a second, since packets have no rate at an instant. */
    @Override
    public double variance() {
        return meanBps() * typicalPacketBits();
    }

    @Override
    public double memorySeconds() {
        return 1;
    }

    @Override
    public Traffic overbooked(double factor) {
        return new Packets(perSecond / factor, cells, lowPriority);
    }

    @Override
    public String describe() {
        return "packets, " + UserText.number(perSecond) + "/s of " + UserText.number(cells.mean())
                + " cells on average, mean " + UserText.quantity(meanBps(), "bit/s")
                + (lowPriority ? ", low priority" : "");
    }
}
