package dev.headroom.precompute.traffic;

/** A named kind of call. */
public record TrafficClass(String name, Traffic traffic) {}
