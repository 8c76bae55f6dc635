package dev.headroom.precompute.tables.calibration;

import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.queueing.manysources.Condition;
import dev.headroom.precompute.queueing.manysources.ManySources;
import dev.headroom.precompute.traffic.Traffic;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Keeps the targets that classes have of their own. A full fluid buffer drops from each class by its rate at the time, so a
 * class loses a share of at most (peak / mean) · (the link's rate of loss) / capacity. That does not hold for a class whose
 * packets are larger than others', or in a buffer of few packets; there each packet's chance to meet an overflow is bounded.
 */
public final class ClassTargets {
    private ClassTargets() {}

    /** One for each class that has a target. */
    static Stream<Condition> conditions(ManySources model, Calibration calibration) {
        Link link = model.link();
        return targeted(link)
                .mapToObj(classIndex -> losesByRate(model, classIndex)
                        ? Condition.byRate(
                                classIndex,
                                calibration.gain() * mostLossBps(link, classIndex),
                                calibration.fillWeight())
                        : Condition.byChance(classIndex, Calibration.NONE.gain() * link.classClr(classIndex)));
    }

    /** Whether a target for the link's loss can stand for those of all classes. */
    public static boolean allLoseByRate(ManySources model) {
        return targeted(model.link()).allMatch(classIndex -> losesByRate(model, classIndex));
    }

    /** The loss of the link that keeps its own target, and those of this mix's classes that lose by rate. */
    static double linkClr(ManySources model, int[] mix) {
        Link link = model.link();
        return targeted(link)
                .filter(classIndex -> mix[classIndex] > 0 && losesByRate(model, classIndex))
                .mapToDouble(classIndex -> mostLossBps(link, classIndex) / link.total(mix, Traffic::meanBps))
                .reduce(link.clr(), Math::min);
    }

    /** About the least that {@link #linkClr} comes to. */
    static double strictestLinkClr(ManySources model) {
        Link link = model.link();
        return targeted(link)
                .filter(classIndex -> losesByRate(model, classIndex))
                .mapToDouble(classIndex -> mostLossBps(link, classIndex) / link.capacityBps())
                .reduce(link.clr(), Math::min);
    }

    /** The classes that have a target of their own. Contracts are left out, since their grid keeps their targets. */
    private static IntStream targeted(Link link) {
        return IntStream.range(0, link.classes().size())
                .filter(classIndex -> Double.isFinite(link.classClr(classIndex))
                        && !link.traffic(classIndex).isPoliced());
    }

    private static boolean losesByRate(ManySources model, int classIndex) {
        Traffic traffic = model.link().traffic(classIndex);
        return !model.inPackets()
                && Double.isFinite(traffic.peakBps())
                && traffic.packetBits() <= model.link().smallestPacketBits();
    }

    private static double mostLossBps(Link link, int classIndex) {
        return link.classClr(classIndex)
                * link.capacityBps()
                * link.traffic(classIndex).meanBps()
                / link.traffic(classIndex).peakBps();
    }
}
