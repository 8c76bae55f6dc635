package dev.headroom.harness.verify;

import dev.headroom.precompute.input.config.ClassPolicy;
import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.traffic.Contract;
import dev.headroom.precompute.traffic.Traffic;
import dev.headroom.precompute.traffic.TrafficClass;
import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Descriptor;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.table.Policing;
import dev.headroom.protocol.table.Tables;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A kind of call that a link is offered: one of its classes, or a descriptor under a name. */
public record Offer(String name, @Nullable Descriptor descriptor) {
    public static List<Offer> classesOf(Link link) {
        return link.classNames().stream().map(name -> new Offer(name, null)).toList();
    }

    /** The link as a simulator sees it, with a class for each offer in order. A descriptor is the contract that it stands for. */
    public static Link simulated(Link link, List<Offer> offers) {
        List<TrafficClass> classes = offers.stream()
                .map(offer -> new TrafficClass(offer.name, offer.traffic(link)))
                .toList();
        Map<String, ClassPolicy> policies = new HashMap<>(link.policies());
        offers.stream()
                .filter(offer -> offer.clr() > 0)
                .forEach(offer -> policies.put(
                        offer.name,
                        new ClassPolicy(
                                Limits.MAX_CALLS,
                                1,
                                0,
                                link.eachClass() ? Math.min(link.clr(), offer.clr()) : offer.clr())));
        return link.with(classes, policies);
    }

    CallPath path(Tables tables, String linkName) {
        CallPath path = CallPath.of(
                tables.directory().linkId(linkName),
                descriptor == null ? tables.directory().classId(name) : CallPath.SIGNALLED);
        if (descriptor != null) {
            path.descriptor().copyOf(descriptor);
        }
        return path;
    }

    private double clr() {
        return descriptor == null ? 0 : descriptor.clr();
    }

    private Traffic traffic(Link link) {
        if (descriptor == null) {
            return link.traffic(link.indexOf(name, "the mix"));
        }
        Policing policing = new Policing()
                .of(descriptor, link.mtuBytes())
                .overbooked(link.operation().overbook());
        return new Contract(
                policing.pcr(),
                policing.scr(),
                policing.mbs(),
                policing.cdvtSeconds(),
                policing.packetCells() * Traffic.CELL_BITS);
    }
}
