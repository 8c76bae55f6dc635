package dev.headroom.precompute.input.config;

/**
 * A link's quota, reservation and loss target for one class. Shares are of the calls that the link takes of that class
 * alone. {@code clr} is infinite where the class has no target of its own.
 */
public record ClassPolicy(int maxCalls, double maxShare, double reservedShare, double clr) {}
