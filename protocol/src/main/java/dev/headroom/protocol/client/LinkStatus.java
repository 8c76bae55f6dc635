package dev.headroom.protocol.client;

import dev.headroom.protocol.Directory;
import dev.headroom.protocol.sbe.LinkStateDecoder;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * What a link carries.
 *
 * @param calls all calls on it but those in their grace; one that crosses it twice counts twice
 * @param signalledCalls those of them that came with a descriptor
 * @param draining whether an operator has stopped new calls
 * @param overLimit whether it has more than it would admit, as after a reload, a resync or a loss of capacity
 * @param capacityBps the capacity in force, in bits a second
 * @param loadBps the mean rates of its calls together, in bits a second
 * @param classes each class that it carries, by name; empty if a reload has removed the link
 * @param configuredBps the capacity that its tables were built for
 * @param measuredBps the latest report of its load; 0 if there is none, or it is stale
 * @param backgroundBps measured traffic that no call accounts for, which is taken off the capacity
 * @param displacedCalls the calls in their grace; while there are any, the target is not promised
 * @param overbooked whether the target rests on the belief that calls send less than they declare
 * @param enforced false if it admits calls that do not fit
 * @param wouldRefuse how many of those it has admitted since the controller started
 */
public record LinkStatus(
        int calls,
        int signalledCalls,
        boolean draining,
        boolean overLimit,
        long capacityBps,
        long loadBps,
        Map<String, ClassStatus> classes,
        long configuredBps,
        long measuredBps,
        long backgroundBps,
        int displacedCalls,
        boolean overbooked,
        boolean enforced,
        long wouldRefuse) {
    /**
     * One class on one link.
     *
     * @param calls how many calls of the class are up
     * @param room how many more the link would take now, if no other call came
     */
    public record ClassStatus(int calls, int room) {}

    /** An enforced link at its configured capacity, with no reports, no overbooking and no call in its grace. */
    public LinkStatus(
            int calls,
            int signalledCalls,
            boolean draining,
            boolean overLimit,
            long capacityBps,
            long loadBps,
            Map<String, ClassStatus> classes) {
        this(
                calls,
                signalledCalls,
                draining,
                overLimit,
                capacityBps,
                loadBps,
                classes,
                capacityBps,
                0,
                0,
                0,
                false,
                true,
                0);
    }

    static LinkStatus of(LinkStateDecoder state, Directory names) {
        Map<String, ClassStatus> classes = new LinkedHashMap<>();
        state.classes()
                .forEach(entry -> classes.put(
                        names.classes().get(entry.trafficClass()),
                        new ClassStatus((int) entry.calls(), (int) entry.room())));
        int signalled = (int) state.signalledCalls();
        int calls = signalled
                + classes.values().stream().mapToInt(ClassStatus::calls).sum();
        boolean draining = state.draining() != 0;
        boolean overLimit = state.overLimit() != 0;
        if (state.actingVersion() < LinkStateDecoder.configuredBpsSinceVersion()) {
            return new LinkStatus(calls, signalled, draining, overLimit, state.capacityBps(), state.loadBps(), classes);
        }
        return new LinkStatus(
                calls,
                signalled,
                draining,
                overLimit,
                state.capacityBps(),
                state.loadBps(),
                classes,
                state.configuredBps(),
                state.measuredBps(),
                state.backgroundBps(),
                (int) state.displacedCalls(),
                state.overbooked() != 0,
                state.enforced() != 0,
                state.wouldRefuse());
    }
}
