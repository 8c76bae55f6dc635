package dev.headroom.protocol.client;

import dev.headroom.protocol.Directory;
import dev.headroom.protocol.sbe.LinkStateDecoder;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * What a link carries.
 *
 * @param calls all calls on it; one that crosses it twice counts twice
 * @param signalledCalls those of them that came with a descriptor
 * @param draining whether an operator has stopped new calls
 * @param overLimit whether a reload or a resync left it with more than it would admit
 * @param capacityBps its capacity, in bits a second
 * @param loadBps the mean rates of its calls together, in bits a second
 * @param classes each class that it carries, by name; empty if a reload has removed the link
 */
public record LinkStatus(
        int calls,
        int signalledCalls,
        boolean draining,
        boolean overLimit,
        long capacityBps,
        long loadBps,
        Map<String, ClassStatus> classes) {
    /**
     * One class on one link.
     *
     * @param calls how many calls of the class are up
     * @param room how many more the link would take now, if no other call came
     */
    public record ClassStatus(int calls, int room) {}

    static LinkStatus of(LinkStateDecoder state, Directory names) {
        Map<String, ClassStatus> classes = new LinkedHashMap<>();
        state.classes()
                .forEach(entry -> classes.put(
                        names.classes().get(entry.trafficClass()),
                        new ClassStatus((int) entry.calls(), (int) entry.room())));
        int signalled = (int) state.signalledCalls();
        return new LinkStatus(
                signalled
                        + classes.values().stream().mapToInt(ClassStatus::calls).sum(),
                signalled,
                state.draining() != 0,
                state.overLimit() != 0,
                state.capacityBps(),
                state.loadBps(),
                classes);
    }
}
