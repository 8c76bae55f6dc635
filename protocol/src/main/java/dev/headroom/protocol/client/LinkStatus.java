package dev.headroom.protocol.client;

import java.util.Map;

/** What a link carries, in all, by descriptor, and by class name. */
public record LinkStatus(int calls, int signalledCalls, Map<String, ClassStatus> classes) {
    /** {@code room} is how many more calls of the class the link would take now. */
    public record ClassStatus(int calls, int room) {}
}
