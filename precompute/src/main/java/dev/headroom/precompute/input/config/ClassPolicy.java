package dev.headroom.precompute.input.config;

/** What a link grants one class. Shares are of the calls that the link takes of that class alone. {@code clr} is infinite where the class has no target of its own. */
public record ClassPolicy(int maxCalls, double maxShare, double reservedShare, double clr) {}
