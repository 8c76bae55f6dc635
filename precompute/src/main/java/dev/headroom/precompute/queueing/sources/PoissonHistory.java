package dev.headroom.precompute.queueing.sources;

import dev.headroom.precompute.traffic.Distribution;
import dev.headroom.precompute.traffic.Packets;
import dev.headroom.precompute.traffic.Traffic;
import java.util.List;
import java.util.SplittableRandom;
import org.apache.commons.math3.util.FastMath;

/** Poisson calls, which within a saddle's window send more packets and larger ones. */
final class PoissonHistory extends History {
    private final Packets packets;
    private final double[] speedUp;
    private final Distribution[] sizes;
    private final Distribution sizesByCell;
    private int chosen;

    PoissonHistory(Packets packets, int calls, List<Saddle> saddles) {
        super(saddles, calls);
        this.packets = packets;
        sizesByCell = packets.cells().reweighted(size -> size);
        speedUp = new double[saddles.size()];
        sizes = new Distribution[saddles.size()];
        for (int saddle = 0; saddle < sizes.length; saddle++) {
            double perCell = perBit(saddle) * Traffic.CELL_BITS;
            speedUp[saddle] = packets.cells().meanOf(size -> FastMath.exp(perCell * size));
            sizes[saddle] = packets.cells().reweighted(size -> FastMath.exp(perCell * size));
        }
    }

    @Override
    public void begin(int saddle, double framePhase, SplittableRandom random) {
        chosen = saddle;
        nextChange = 0;
        schedule(random);
    }

    @Override
    public double change(SplittableRandom random) {
        Distribution size = nextChange < saddles.get(chosen).seconds() ? sizes[chosen] : packets.cells();
        schedule(random);
        return (double) size.valueAt(random.nextDouble()) * Traffic.CELL_BITS;
    }

    @Override
    public double logBias(int saddle, double age, double bits) {
        return perBit(saddle) * bits
                - perSecond()
                        * (speedUp[saddle] - 1)
                        * Math.min(age, saddles.get(saddle).seconds());
    }

    @Override
    public double changeWork() {
        return 1.6;
    }

    @Override
    public double callBps(int call) {
        return 0;
    }

    @Override
    public double drawBits(SplittableRandom random) {
        return (double) sizesByCell.valueAt(random.nextDouble()) * Traffic.CELL_BITS;
    }

    @Override
    public double largestBits() {
        return (double) packets.cells().max() * Traffic.CELL_BITS;
    }

    @Override
    public double lossRate(double freeBits) {
        return perSecond() * packets.cells().meanOf(size -> Math.max(0, (double) size * Traffic.CELL_BITS - freeBits));
    }

    private double perSecond() {
        return calls * packets.perSecond();
    }

    private void schedule(SplittableRandom random) {
        double plainGap = random.nextExponential() / perSecond();
        double left = Math.max(0, saddles.get(chosen).seconds() - nextChange);
        nextChange += plainGap < left * speedUp[chosen]
                ? plainGap / speedUp[chosen]
                : left + plainGap - left * speedUp[chosen];
    }
}
