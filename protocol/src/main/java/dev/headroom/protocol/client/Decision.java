package dev.headroom.protocol.client;

import dev.headroom.protocol.Outcome;
import org.jspecify.annotations.Nullable;

/**
 * The controller's answer to a request about one call.
 *
 * @param outcome what was done, or why not
 * @param link the link that refused; null if none did
 */
public record Decision(Outcome outcome, @Nullable String link) {
    /**
     * Whether an admit or a hold succeeded, now or as an earlier, equal request. For other requests, see the outcome.
     */
    public boolean admitted() {
        return outcome == Outcome.ADMITTED || outcome == Outcome.ALREADY_ADMITTED;
    }
}
