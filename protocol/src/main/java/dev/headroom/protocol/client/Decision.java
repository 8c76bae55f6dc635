package dev.headroom.protocol.client;

import dev.headroom.protocol.Outcome;
import org.jspecify.annotations.Nullable;

/** An answer, with the name of the link that refused, if one did. */
public record Decision(Outcome outcome, @Nullable String link) {
    /** Whether the call is up: admitted now, or by an earlier, equal request. */
    public boolean admitted() {
        return outcome == Outcome.ADMITTED || outcome == Outcome.ALREADY_ADMITTED;
    }
}
