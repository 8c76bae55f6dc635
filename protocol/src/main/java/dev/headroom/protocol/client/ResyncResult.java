package dev.headroom.protocol.client;

import java.util.Map;

/**
 * What a resync did with the owner's calls.
 *
 * @param kept declared calls that the controller had already
 * @param installed declared calls that were missing, were held, or had another path
 * @param released calls that were not declared
 * @param refused declared calls that could not be placed, by their numbers; each keeps any reservation that it had
 */
public record ResyncResult(int kept, int installed, int released, Map<Long, Decision> refused) {}
