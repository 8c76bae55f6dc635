package dev.headroom.harness.rare;

import dev.headroom.harness.sources.Twist;
import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.traffic.Traffic;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.DoubleUnaryOperator;

/** A stretch of time before now, with each class's log moment in it. Its best twist is where the Chernoff exponent peaks. */
record Window(Link link, double seconds, List<DoubleUnaryOperator> logMoments) {
    /** An overflow rarer than e^−this counts as impossible when choosing twists. */
    private static final double MOST_EXPONENT = 250;

    private static final int HALVINGS = 12;

    /** The twist under which the calls just fill a fluid buffer. */
    Twist filling(int[] mix) {
        return best(link.capacityBps() * seconds + link.bufferBits(), perBit -> logMoment(mix, perBit));
    }

    /** The twist under which the packets before one of this class just leave it no room. The exponent is that of its loss. */
    Twist leavingNoRoom(int[] mix, int classIndex) {
        Traffic own = link.traffic(classIndex);
        DoubleSummaryStatistics sizes = link.among(mix, Traffic::typicalPacketBits);
        double harmlessBits =
                sizes.getMin() == link.among(mix, Traffic::packetBits).getMax()
                        ? link.bufferBits() - link.bufferBits() % sizes.getMin()
                        : Math.max(0, link.bufferBits() - own.typicalPacketBits());
        double neededBits =
                sizes.getMin() * Math.floor((link.capacityBps() * seconds + harmlessBits) / sizes.getMin() + 1);
        // The sender is likelier than another call to have been sending. At most, it has sent all that it can.
        double mostOwnBits = Math.floor(own.mostBits(seconds) / own.packetBits()) * own.packetBits()
                + own.clumpBits()
                - own.typicalPacketBits();
        double logLean = Math.log(own.peakBps() / own.meanBps());
        Twist twist = best(neededBits, perBit -> logMoment(mix, perBit));
        if (Double.isFinite(logLean)) {
            twist = new Twist(seconds, twist.perBit(), Math.max(0, twist.exponent() - logLean));
            Twist atPeak = best(
                    neededBits - mostOwnBits,
                    perBit ->
                            logMoment(mix, perBit) - logMoments.get(classIndex).applyAsDouble(perBit));
            twist = mostOwnBits < neededBits && atPeak.exponent() > twist.exponent() ? atPeak : twist;
        }
        // A slow overflow loses only the excess, of which large packets have more than their share.
        double lostShare = (harmlessBits + 1 / twist.perBit())
                / (link.capacityBps() * seconds)
                * own.typicalPacketBits()
                / sizes.getMin();
        return new Twist(seconds, twist.perBit(), twist.exponent() - Math.log(Math.min(1, lostShare)));
    }

    private double logMoment(int[] mix, double perBit) {
        double sum = 0;
        for (int classIndex = 0; classIndex < mix.length; classIndex++) {
            sum += mix[classIndex] == 0
                    ? 0
                    : mix[classIndex] * logMoments.get(classIndex).applyAsDouble(perBit);
        }
        return sum;
    }

    private Twist best(double neededBits, DoubleUnaryOperator logMoment) {
        DoubleUnaryOperator exponent = perBit -> perBit * neededBits - logMoment.applyAsDouble(perBit);
        double perBit = 1 / neededBits;
        double peak = exponent.applyAsDouble(perBit);
        if (!(peak > 0)) {
            return new Twist(seconds, 0, 0);
        }
        double factor = 2;
        for (int halving = 0; halving < HALVINGS && peak < MOST_EXPONENT; ) {
            double above = exponent.applyAsDouble(perBit * factor);
            double below = above > peak ? peak : exponent.applyAsDouble(perBit / factor);
            if (above > peak + 1e-6 || below > peak + 1e-6) {
                perBit = above > peak ? perBit * factor : perBit / factor;
                peak = above > peak ? above : below;
            } else {
                factor = Math.sqrt(factor);
                halving += 2;
            }
        }
        return new Twist(seconds, perBit, peak);
    }
}
