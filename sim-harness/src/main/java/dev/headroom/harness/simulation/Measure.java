package dev.headroom.harness.simulation;

/** A loss ratio that a link must keep at or below a target. */
public record Measure(String name, double target) {}
