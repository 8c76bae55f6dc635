package dev.headroom.harness.bench;

import dev.headroom.protocol.client.PipelinedClient;

/**
 * When requests are sent.
 *
 * @param depth the most requests that a connection has in flight
 * @param perSecond for an open loop, over all connections; 0 for a closed loop, where an answer frees the next request
 */
public record Pace(int depth, int perSecond) {
    public static Pace closed(int depth) {
        return new Pace(depth, 0);
    }

    public static Pace open(int perSecond) {
        return new Pace(PipelinedClient.MAX_IN_FLIGHT, perSecond);
    }
}
