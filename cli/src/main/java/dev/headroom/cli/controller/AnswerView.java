package dev.headroom.cli.controller;

import dev.headroom.cli.console.CallText;
import dev.headroom.cli.console.Output;
import dev.headroom.cli.console.TextTable;
import dev.headroom.protocol.Directory;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.UserText;
import dev.headroom.protocol.client.CallSpec;
import dev.headroom.protocol.client.Decision;
import dev.headroom.protocol.client.HeadroomClient;
import dev.headroom.protocol.client.ResyncResult;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Shows what the controller has decided about calls. */
final class AnswerView {
    private final HeadroomClient client;
    private final Output output;

    AnswerView(HeadroomClient client, Output output) {
        this.client = client;
        this.output = output;
    }

    /** {@code call} is null for a request that has no path, and so displaces nobody. */
    void print(Decision decision, @Nullable String id, @Nullable CallSpec call) {
        Outcome outcome = decision.outcome();
        Map<String, Object> json =
                Output.object("result", outcome.label(), "id", id == null ? null : CallText.unsigned(CallText.id(id)));
        String text = outcome.label();
        if (outcome == Outcome.ALREADY_ADMITTED) {
            json.putAll(Output.object("result", "admitted", "repeat", true));
            text = "admitted (a repeat: nothing changed)";
        } else if (outcome == Outcome.UNKNOWN_CALL) {
            text += " (nothing changed)";
        } else if (outcome.isRefusal()) {
            String hint = call == null ? null : hint(decision, call);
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
        output.print(json, text::toString);
    }

    void print(ResyncResult result) {
        List<Object> refused = new ArrayList<>();
        TextTable text = new TextTable()
                .row("resynced: " + result.kept() + " kept, " + result.installed() + " installed, " + result.released()
                        + " released");
        result.refused().forEach((id, decision) -> {
            Map<String, Object> json = Output.object("id", CallText.unsigned(id));
            json.putAll(refusalJson(decision.outcome(), decision.link()));
            refused.add(json);
            text.row(
                    "call " + CallText.unsigned(id) + " has no place: " + refusal(decision.outcome(), decision.link()));
        });
        output.print(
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

    private @Nullable String hint(Decision decision, CallSpec call) {
        Directory known = client.directory();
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
