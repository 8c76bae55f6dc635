package dev.headroom.protocol.client;

import dev.headroom.protocol.Directory;
import dev.headroom.protocol.sbe.LinkStateDecoder;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * What a link carries, in all, by descriptor, and by class name.
 *
 * @param overLimit whether a reload or a resync left it with more than it would admit
 * @param loadBps the mean rates of its calls together
 */
public record LinkStatus(
        int calls,
        int signalledCalls,
        boolean draining,
        boolean overLimit,
        long capacityBps,
        long loadBps,
        Map<String, ClassStatus> classes) {
    /** {@code room} is how many more calls of the class the link would take now. */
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
