package dev.headroom.precompute.tables.method;

import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.queueing.search.Rungs;
import dev.headroom.precompute.queueing.sources.SourceModel;
import dev.headroom.precompute.traffic.Traffic;
import dev.headroom.precompute.traffic.TrafficClass;
import dev.headroom.protocol.table.Guerin;
import dev.headroom.protocol.table.Signalling;
import dev.headroom.protocol.table.SignallingFamily.Sums;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeSet;
import org.apache.commons.math3.util.FastMath;

/** Guérin, Ahmadi and Naghshineh (1991): the smaller of the fluid and the Gaussian capacity must fit the link. */
final class EquivalentCapacityMethod {
    /** Neighbouring tangents this far apart overstate the Gaussian margin by 0.03% at most. */
    private static final double TANGENT_RATIO = 1.05;

    private static final double TANGENT_ERROR = 1.0003;

    private static final double LEAST_TANGENT = 1e-4;

    private EquivalentCapacityMethod() {}

    static Design design(Link link) {
        List<Signalling.Sum> columns = new ArrayList<>();
        columns.add(fluidSum(link, link.capacityBps()));
        // Packet classes keep the peak of the configured rate, which only overstates their needs.
        List<Sums> lower = new ArrayList<>(List.of(new Sums(
                Rungs.toNoBuffer(link, at -> fluidSum(link.withBuffer(at.bufferBits()), 0)), 1)));
        double alpha = Math.sqrt(Math.max(0, -2 * FastMath.log(link.clr()) - FastMath.log(2 * Math.PI)));
        columns.addAll(gaussianTangents(link, alpha));
        // Tables built for a lower rate have other tangents, and these must admit no more than those.
        gaussianTangents(link, alpha * TANGENT_ERROR)
                .forEach(tangent -> lower.add(Sums.withFixedMargin(tangent, link.capacityBps())));
        return Design.ofSums(
                link,
                columns,
                lower,
                "an approximation: Guerin's minimum of fluid and Gaussian capacity, which can miss the target");
    }

    private static Signalling.Sum fluidSum(Link link, double limit) {
        return new Signalling.Sum(link.perClass(traffic -> fluidCapacity(traffic, link)), 0, 0, 0, 0, 1, 0, limit);
    }

    private static double fluidCapacity(Traffic traffic, Link link) {
        double peak = RateMethods.declaredPeak(traffic, link);
        return Guerin.fluidBps(
                peak,
                traffic.meanBps(),
                peak * SourceModel.of(traffic).meanBurstSeconds(link.capacityBps()),
                link.bufferBits(),
                link.clr());
    }

    /** m + ασ ≤ C as linear conditions, since σ is the least of σ²/2λ + λ/2 over λ. */
    private static List<Signalling.Sum> gaussianTangents(Link link, double alpha) {
        double capacity = link.capacityBps();
        TreeSet<Double> touchPoints = new TreeSet<>();
        for (TrafficClass entry : link.classes()) {
            double mean = entry.traffic().meanBps();
            double deviation = Math.sqrt(variance(entry.traffic(), link));
            if (deviation > 0) {
                // Touching where each class alone fills the link makes those limits exact.
                double rootOfCalls = 2
                        * capacity
                        / (alpha * deviation + Math.sqrt(alpha * alpha * deviation * deviation + 4 * mean * capacity));
                touchPoints.add(deviation * Math.min(1, rootOfCalls));
                touchPoints.add(deviation * rootOfCalls);
            }
        }
        // Descriptors may have any variance. Below the least of these, the margin is a negligible share of the link.
        for (double point = LEAST_TANGENT * capacity; point < capacity / Math.max(1, alpha); point *= TANGENT_RATIO) {
            touchPoints.add(point);
        }
        return touchPoints.stream()
                .map(point -> new Signalling.Sum(
                        link.perClass(traffic -> traffic.meanBps() + alpha * variance(traffic, link) / (2 * point)),
                        0,
                        0,
                        1,
                        0,
                        0,
                        alpha * capacity * capacity / (2 * point),
                        capacity - alpha * point / 2))
                .toList();
    }

    private static double variance(Traffic traffic, Link link) {
        return Guerin.variance(RateMethods.declaredPeak(traffic, link), traffic.meanBps());
    }
}
