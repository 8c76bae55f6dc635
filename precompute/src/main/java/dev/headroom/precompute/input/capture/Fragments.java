package dev.headroom.precompute.input.capture;

import dev.headroom.precompute.input.capture.Headers.Datagram;
import dev.headroom.precompute.input.capture.Headers.Fragment;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;

/** Gives each IP fragment the flow of its datagram's first one, which alone has the ports. Those that come early wait. */
final class Fragments {
    static final int MAX_DATAGRAMS = 65_536;
    static final int MAX_WAITING = 4 * MAX_DATAGRAMS;

    /** When a receiver gives up on a datagram (RFC 8200), so that its id may be another's. */
    private static final double LIFE_SECONDS = 60;

    private static final class Assembly {
        final double began;
        List<Packet> waiting = new ArrayList<>();

        /** Until the first fragment comes, the best guess. */
        FlowKey flow;

        boolean hasFirst;
        long seenBytes;
        long allBytes = Long.MAX_VALUE;

        Assembly(double began, FlowKey flow) {
            this.began = began;
            this.flow = flow;
        }
    }

    private final BiConsumer<FlowKey, Packet> handler;
    private final Map<Datagram, Assembly> oldestFirst = new LinkedHashMap<>();
    private int waiting;

    Fragments(BiConsumer<FlowKey, Packet> handler) {
        this.handler = handler;
    }

    void add(FlowKey flow, Fragment fragment, Packet packet) {
        Assembly assembly = assemblyFor(flow, fragment, packet.seconds());
        assembly.seenBytes += fragment.bytes();
        if (fragment.last()) {
            assembly.allBytes = (long) fragment.offset() + fragment.bytes();
        }
        if (fragment.offset() == 0) {
            assembly.flow = flow;
            assembly.hasFirst = true;
        }
        assembly.waiting.add(packet);
        waiting++;
        if (assembly.hasFirst) {
            handOver(assembly);
        }
        Iterator<Assembly> oldest = oldestFirst.values().iterator();
        while (oldestFirst.size() > MAX_DATAGRAMS || waiting > MAX_WAITING) {
            handOver(oldest.next());
            oldest.remove();
        }
    }

    /** Hands over those whose first fragment never came. */
    void finish() {
        oldestFirst.values().forEach(this::handOver);
    }

    private Assembly assemblyFor(FlowKey flow, Fragment fragment, double seconds) {
        Assembly known = oldestFirst.get(fragment.datagram());
        boolean recent = known != null && Math.abs(seconds - known.began) <= LIFE_SECONDS;
        FlowKey guess = flow;
        if (known != null) {
            boolean over = known.hasFirst && (fragment.offset() == 0 || known.seenBytes >= known.allBytes);
            if (recent && !over) {
                return known;
            }
            // The id is in use again, or a mirror port has sent a copy. Only a copy has no first fragment to come.
            guess = recent ? known.flow : flow;
            handOver(known);
            oldestFirst.remove(fragment.datagram());
        }
        Assembly fresh = new Assembly(seconds, guess);
        oldestFirst.put(fragment.datagram(), fresh);
        return fresh;
    }

    private void handOver(Assembly assembly) {
        assembly.waiting.forEach(packet -> handler.accept(assembly.flow, packet));
        waiting -= assembly.waiting.size();
        assembly.waiting = new ArrayList<>();
    }
}
