package dev.headroom.cli.commands;

import dev.headroom.cli.console.CallText;
import dev.headroom.cli.console.IdText;
import dev.headroom.cli.console.Output;
import dev.headroom.cli.console.Result;
import dev.headroom.cli.console.TextTable;
import dev.headroom.protocol.CallId;
import dev.headroom.protocol.Directory;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.UserText;
import dev.headroom.protocol.client.CallSpec;
import dev.headroom.protocol.client.Decision;
import dev.headroom.protocol.client.ResyncResult;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Shows what the controller has decided about calls. */
final class AnswerView {
    private AnswerView() {}

    /** {@code call} is null for a request that has no path, and so displaces nobody. */
    static Result of(Decision decision, @Nullable CallId id, @Nullable CallSpec call, Directory known) {
        Outcome outcome = decision.outcome();
        Map<String, Object> json = Output.object("result", outcome.label(), "id", id == null ? null : IdText.json(id));
        String text = outcome.label();
        if (outcome == Outcome.ALREADY_ADMITTED) {
            json.putAll(Output.object("result", "admitted", "repeat", true));
            text = "admitted (a repeat: nothing changed)";
        } else if (outcome == Outcome.UNKNOWN_CALL) {
            text += " (nothing changed)";
        } else if (outcome.isRefusal()) {
            String hint = call == null ? null : hint(decision, call, known);
            json.put("result", "refused");
            json.putAll(refusalJson(outcome, decision.link()));
            json.putAll(Output.object("hint", hint));
            text = "refused: " + refusal(outcome, decision.link()) + (hint == null ? "" : "; " + hint);
        }
        if (call != null) {
            json.put("preempted", decision.preempted());
            text += victims(decision);
        }
        if (decision.wouldRefuse() != null) {
            json.put("would_refuse", refusalJson(decision.wouldRefuse(), decision.link()));
            text += "; the link is not enforced, and would have refused: "
                    + refusal(decision.wouldRefuse(), decision.link());
        }
        return new Result(json, text::toString);
    }

    static Result of(ResyncResult result, Set<CallId> declared) {
        List<Object> refused = new ArrayList<>();
        TextTable text = new TextTable()
                .row("resynced: " + result.kept() + " kept, " + result.installed() + " installed, " + result.released()
                        + " released");
        for (CallId id : declared) {
            Decision decision = result.refused().get(id.number());
            if (decision != null) {
                Map<String, Object> json = Output.object("id", IdText.json(id));
                json.putAll(refusalJson(decision.outcome(), decision.link()));
                refused.add(json);
                text.row(
                        "call " + IdText.format(id) + " has no place: " + refusal(decision.outcome(), decision.link()));
            }
        }
        return new Result(
                Output.object(
                        "result", "resynced",
                        "kept", result.kept(),
                        "installed", result.installed(),
                        "released", result.released(),
                        "refused", refused),
                text::toString);
    }

    private static String victims(Decision decision) {
        return decision.preempted() == 0
                ? ""
                : (decision.outcome() == Outcome.FITS ? "; it would preempt " : "; it preempted ")
                        + CallText.count(decision.preempted());
    }

    private static Map<String, Object> refusalJson(Outcome outcome, @Nullable String link) {
        return Output.object("cause", outcome.cause(), "reason", outcome.label(), "link", link);
    }

    private static String refusal(Outcome outcome, @Nullable String link) {
        return outcome.label() + (link == null ? "" : " at " + UserText.quote(link)) + " (cause " + outcome.cause()
                + ")";
    }

    private static @Nullable String hint(Decision decision, CallSpec call, Directory known) {
        return switch (decision.outcome()) {
            case UNKNOWN_LINK ->
                known.links().contains(String.valueOf(decision.link()))
                        ? "a reload has removed it"
                        : UserText.suggest(String.valueOf(decision.link()), known.links());
            case UNKNOWN_CLASS ->
                CallText.classes(call).stream()
                        .filter(name -> !known.classes().contains(name))
                        .findFirst()
                        .map(name -> UserText.suggest(name, known.classes()))
                        .orElse("a reload has removed it");
            case BAD_PATH -> "a path has 1 to " + Limits.MAX_PATH_LINKS + " links";
            case BAD_DESCRIPTOR ->
                "rates and bursts must be above 0 and within their limits, and no rate above the peak"
                        + (call.descriptor() != null && call.descriptor().maxPacketBytes() > 0
                                ? "; M may not be above a link's mtu"
                                : "");
            default -> null;
        };
    }
}
