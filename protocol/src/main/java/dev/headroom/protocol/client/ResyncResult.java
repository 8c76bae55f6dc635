package dev.headroom.protocol.client;

import java.util.Map;

/**
 * What a resync did with the owner's calls: those that were as declared, those that were installed or changed, those
 * that were released, and by id those that could not be placed at all.
 */
public record ResyncResult(int kept, int installed, int released, Map<Long, Decision> refused) {}
