package dev.headroom.precompute.input.config;

/** What a link grants one class. Shares are of the calls that the link takes of that class alone. */
public record ClassPolicy(int maxCalls, double maxShare, double reservedShare) {}
