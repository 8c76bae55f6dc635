package dev.headroom.protocol.client;

/**
 * A controller's counters.
 *
 * @param tables the fingerprint of the tables in force
 * @param allocatedBytes heap taken by the decision thread since it started
 */
public record ControllerStatus(String tables, int calls, int maxCalls, long requests, long allocatedBytes) {}
