package dev.headroom.harness.replay;

/** From this time on, a link has this capacity. The time is on the clock of the {@link LoggedCall}s. */
public record CapacityChange(long micros, String link, long bps) {}
