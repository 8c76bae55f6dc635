package dev.headroom.controller.cluster;

import org.agrona.DirectBuffer;

/**
 * A service for a cluster to begin with.
 *
 * @param seed tells the data folder that it came from; 0 if it is a new one
 * @param clockOffsetMillis service time less the wall clock's
 */
public record Founding(DirectBuffer snapshot, long seed, long clockOffsetMillis) {}
