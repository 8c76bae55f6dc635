package dev.headroom.precompute.method;

import dev.headroom.precompute.config.Link;
import dev.headroom.precompute.traffic.Packets;
import dev.headroom.precompute.traffic.Traffic;
import dev.headroom.protocol.table.Detail;
import dev.headroom.protocol.table.Rule;

/** The methods that give each call a fixed rate. */
final class RateMethods {
    private RateMethods() {}

    static Design peak(Link link) {
        Design design = Design.of(peakRule(link), "peak rates fit in the capacity, so no fluid is lost");
        boolean packets = link.classes().stream().anyMatch(entry -> entry.traffic() instanceof Packets);
        return packets
                ? design.warning("packets that arrive at random have no peak rate, so method peak admits none of them")
                : design;
    }

    static Rule peakRule(Link link) {
        return new Budget(link.perClass(Traffic::peakBps), link.capacityBps()).rule();
    }

    static Design sustained(Link link, double margin) {
        double[] rates = link.perClass(
                traffic -> traffic.meanBps() + margin * (declaredPeak(traffic, link) - traffic.meanBps()));
        return Design.of(
                new Budget(rates, link.capacityBps()).rule(),
                "no guarantee: mean rates plus a margin, whatever the buffer and the target",
                new Detail.Figure("margin", margin));
    }

    /** The peak rate that a call would signal. Packets come at the rate of the line. */
    static double declaredPeak(Traffic traffic, Link link) {
        return traffic instanceof Packets ? Math.max(traffic.meanBps(), link.capacityBps()) : traffic.peakBps();
    }
}
