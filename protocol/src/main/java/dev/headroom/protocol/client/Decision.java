package dev.headroom.protocol.client;

import dev.headroom.protocol.Outcome;
import org.jspecify.annotations.Nullable;

/**
 * The controller's answer to a request about one call.
 *
 * @param outcome what was done, or why not
 * @param link the link that refused, or would have; else null
 * @param preempted how many calls were displaced or, after an ask, would be; 0 for a repeat
 * @param wouldRefuse the refusal that a link which is not enforced would have given; else null
 */
public record Decision(
        Outcome outcome,
        @Nullable String link,
        int preempted,
        @Nullable Outcome wouldRefuse) {
    /** One that displaces nobody, on links that are enforced. */
    public Decision(Outcome outcome, @Nullable String link) {
        this(outcome, link, 0, null);
    }

    /**
     * Whether an admit or a hold succeeded, now or as an earlier, equal request. For other requests, see the outcome.
     */
    public boolean admitted() {
        return outcome == Outcome.ADMITTED || outcome == Outcome.ALREADY_ADMITTED;
    }
}
