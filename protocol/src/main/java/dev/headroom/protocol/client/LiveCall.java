package dev.headroom.protocol.client;

/** A call that holds a reservation. {@code holdMillis} is what is left of its hold, and 0 once it is confirmed. */
public record LiveCall(String owner, long id, CallSpec spec, long holdMillis) {}
