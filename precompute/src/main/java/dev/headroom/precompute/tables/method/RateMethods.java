package dev.headroom.precompute.tables.method;

import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.traffic.Traffic;
import dev.headroom.protocol.table.Detail;
import dev.headroom.protocol.table.Guerin;
import dev.headroom.protocol.table.Signalling;
import dev.headroom.protocol.table.SignallingFamily;
import java.util.Arrays;
import java.util.List;

/** The methods that give each call a fixed rate. */
final class RateMethods {
    private RateMethods() {}

    static Design peak(Link link) {
        Design design = ofSum(link, peakSum(link), "peak rates fit in the capacity, so no fluid is lost");
        boolean packets = Arrays.stream(link.perClass(Traffic::peakBps)).anyMatch(Double::isInfinite);
        return packets
                ? design.warning("packets that arrive at random have no peak rate, so method peak admits none of them")
                : design;
    }

    static Design sustained(Link link, double margin) {
        double[] rates = link.perClass(
                traffic -> traffic.meanBps() + margin * (declaredPeak(traffic, link) - traffic.meanBps()));
        return ofSum(
                link,
                new Signalling.Sum(rates, 0, margin, 1 - margin, 0, link.capacityBps()),
                "no guarantee: mean rates plus a margin, whatever the buffer and the target",
                new Detail.Figure("margin", margin));
    }

    private static Design ofSum(Link link, Signalling.Sum sum, String basis, Detail... more) {
        return Design.ofSums(
                link, List.of(sum), List.of(SignallingFamily.Sums.proportional(sum, link.capacityBps())), basis, more);
    }

    static Signalling.Sum peakSum(Link link) {
        return new Signalling.Sum(link.perClass(Traffic::peakBps), 0, 1, 0, 0, link.capacityBps());
    }

    /** The peak rate that a call would signal. Packets come at the rate of the line. */
    static double declaredPeak(Traffic traffic, Link link) {
        return Guerin.peakBps(traffic.peakBps(), traffic.meanBps(), link.capacityBps());
    }
}
