package dev.headroom.protocol.client;

import java.util.List;

/** A call that holds a reservation. */
public record LiveCall(long id, List<Hop> hops) {
    public record Hop(String link, String trafficClass) {}
}
