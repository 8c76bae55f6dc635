package dev.headroom.cli.controller;

import dev.headroom.cli.console.Arguments;
import dev.headroom.cli.console.CallText;
import dev.headroom.cli.console.Output;
import dev.headroom.cli.console.TextTable;
import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.Directory;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.UserText;
import dev.headroom.protocol.client.CallSpec;
import dev.headroom.protocol.client.Decision;
import dev.headroom.protocol.client.HeadroomClient;
import dev.headroom.protocol.client.LiveCall;
import dev.headroom.protocol.client.ResyncResult;
import java.io.IOException;
import java.net.SocketAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Runs ctl's commands on one connection, and prints one result for each. */
final class CtlSession {
    /** Each command's form. Words in brackets may be left out, and TRAFFIC and paths may be several words. */
    private static final List<String> FORMS = List.of(
            "admit ID LINKS TRAFFIC",
            "hold ID TIME LINKS TRAFFIC",
            "confirm ID",
            "modify ID LINKS TRAFFIC",
            "ask LINKS TRAFFIC",
            "release ID [owner=NAME]",
            "resync FILE",
            "status",
            "calls [all|owner=NAME] [link=NAME]",
            "release-all [owner=NAME] [link=NAME]",
            "drain LINK",
            "undrain LINK",
            "reload TABLES");

    private final HeadroomClient client;
    private final SocketAddress address;
    private final Output output;
    private final StatusView statusView;

    CtlSession(HeadroomClient client, SocketAddress address, Output output) {
        this.address = address;
        this.client = client;
        this.output = output;
        statusView = new StatusView(client, output);
    }

    void watch(Duration interval) throws IOException {
        reaching(() -> statusView.watch(interval));
    }

    void run(String line) throws IOException {
        reaching(() -> carryOut(line));
    }

    private interface Work {
        void run() throws IOException;
    }

    private void reaching(Work work) throws IOException {
        Arguments.reaching(address, () -> {
            work.run();
            return true;
        });
    }

    private void carryOut(String line) throws IOException {
        List<String> words = List.of(line.strip().split("\\h+", -1));
        String verb = words.get(0).toLowerCase(Locale.ROOT);
        checkForm(verb, words, line.strip());
        String rest = line.strip().substring(words.get(0).length()).strip();
        switch (verb) {
            case "admit" -> decide(words, 2, call -> client.admit(CallText.id(words.get(1)), call));
            case "hold" ->
                decide(
                        words,
                        3,
                        call -> client.hold(
                                CallText.id(words.get(1)), call, Arguments.duration("a hold", words.get(2))));
            case "modify" -> decide(words, 2, call -> client.modify(CallText.id(words.get(1)), call));
            case "ask" -> decide(words, 1, client::ask);
            case "confirm" -> print(client.confirm(CallText.id(words.get(1))), words.get(1), null);
            case "release" -> release(words);
            case "resync" -> resync(client.resync(CallText.read(Arguments.path(rest), client.directory())));
            case "status" -> statusView.print("status", "", client.status());
            case "calls" -> calls(words.subList(1, words.size()));
            case "release-all" -> releaseAll(selection(words.subList(1, words.size()), List.of("owner", "link")));
            case "reload" ->
                statusView.print(
                        "reloaded",
                        "reloaded",
                        client.operator()
                                .reload(Arguments.path(rest).toAbsolutePath().toString()));
            default -> drain(words.get(1), verb.equals("drain"));
        }
    }

    private static void checkForm(String verb, List<String> words, String line) {
        List<String> verbs = FORMS.stream().map(form -> form.split(" ", 2)[0]).toList();
        if (!verbs.contains(verb)) {
            throw new BadInputException(
                    "unknown command " + UserText.quote(words.get(0)) + "; " + UserText.suggest(verb, verbs));
        }
        String form = FORMS.get(verbs.indexOf(verb));
        List<String> parts = List.of(form.split(" ", -1));
        if (words.size() < parts.stream().filter(part -> !part.startsWith("[")).count()
                || (words.size() > parts.size() && !form.matches(".*(TRAFFIC|FILE|TABLES)"))) {
            throw new BadInputException("expected \"" + form + "\", got " + UserText.quote(line));
        }
    }

    private interface Question {
        Decision about(CallSpec call) throws IOException;
    }

    private void decide(List<String> words, int linksAt, Question question) throws IOException {
        CallSpec call = CallText.spec(words.subList(linksAt, words.size()), client.directory());
        print(question.about(call), linksAt > 1 ? words.get(1) : null, call);
    }

    private void release(List<String> words) throws IOException {
        String owner =
                selection(words.subList(2, words.size()), List.of("owner")).get("owner");
        long callId = CallText.id(words.get(1));
        print(owner == null ? client.release(callId) : client.operator().release(owner, callId), words.get(1), null);
    }

    private void print(Decision decision, @Nullable String id, @Nullable CallSpec call) {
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
            json.putAll(Output.object(
                    "result",
                    "refused",
                    "cause",
                    outcome.cause(),
                    "reason",
                    outcome.label(),
                    "link",
                    decision.link(),
                    "hint",
                    hint));
            text = "refused: " + refusal(decision) + (hint == null ? "" : "; " + hint);
        }
        output.print(json, text::toString);
    }

    private static String refusal(Decision decision) {
        return decision.outcome().label() + (decision.link() == null ? "" : " at " + UserText.quote(decision.link()))
                + " (cause " + decision.outcome().cause() + ")";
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

    private void resync(ResyncResult result) {
        List<Object> refused = new ArrayList<>();
        TextTable text = new TextTable()
                .row("resynced: " + result.kept() + " kept, " + result.installed() + " installed, " + result.released()
                        + " released");
        result.refused().forEach((id, decision) -> {
            refused.add(Output.object(
                    "id",
                    CallText.unsigned(id),
                    "cause",
                    decision.outcome().cause(),
                    "reason",
                    decision.outcome().label(),
                    "link",
                    decision.link()));
            text.row("call " + CallText.unsigned(id) + " has no place: " + refusal(decision));
        });
        output.print(
                Output.object(
                        "result",
                        "resynced",
                        "kept",
                        result.kept(),
                        "installed",
                        result.installed(),
                        "released",
                        result.released(),
                        "refused",
                        refused),
                text::toString);
    }

    private void calls(List<String> words) throws IOException {
        Map<String, String> chosen =
                selection(words.stream().filter(word -> !word.equals("all")).toList(), List.of("owner", "link"));
        List<LiveCall> calls =
                words.isEmpty() ? client.calls() : client.operator().calls(chosen.get("owner"), chosen.get("link"));
        TextTable table = new TextTable()
                .row(words.isEmpty() ? new Object[] {"id", "call"} : new Object[] {"owner", "id", "call"});
        List<Object> json = new ArrayList<>();
        for (LiveCall call : calls.stream()
                .sorted(Comparator.comparing(LiveCall::owner).thenComparing(LiveCall::id, Long::compareUnsigned))
                .toList()) {
            json.add(Output.object(
                    "owner",
                    words.isEmpty() ? null : call.owner(),
                    "id",
                    CallText.unsigned(call.id()),
                    "links",
                    CallText.links(call.spec()),
                    "classes",
                    CallText.classes(call.spec()),
                    "hold_ms",
                    call.holdMillis() == 0 ? null : call.holdMillis()));
            String text = CallText.format(call.spec())
                    + (call.holdMillis() == 0 ? "" : " (held for " + call.holdMillis() + " ms more)");
            table.row(
                    words.isEmpty()
                            ? new Object[] {CallText.unsigned(call.id()), text}
                            : new Object[] {call.owner(), CallText.unsigned(call.id()), text});
        }
        output.print(Output.object("result", "calls", "calls", json), table::toString);
    }

    private void releaseAll(Map<String, String> chosen) throws IOException {
        if (chosen.isEmpty()) {
            throw new BadInputException("release-all needs owner=NAME or link=NAME");
        }
        int released = client.operator().releaseAll(chosen.get("owner"), chosen.get("link"));
        output.print(Output.object("result", "released", "calls", released), () -> "released " + released + " calls");
    }

    private void drain(String link, boolean draining) throws IOException {
        int calls = client.operator().drain(link, draining).calls();
        String result = draining ? "draining" : "undrained";
        output.print(
                Output.object("result", result, "link", link, "calls", calls),
                () -> result + " " + link + ", which has " + calls + " calls");
    }

    private static Map<String, String> selection(List<String> words, List<String> keys) {
        Map<String, String> chosen = new HashMap<>();
        for (String word : words) {
            String[] parts = word.split("=", 2);
            if (parts.length < 2 || !keys.contains(parts[0]) || chosen.put(parts[0], parts[1]) != null) {
                throw new BadInputException(
                        "expected " + String.join("=NAME or ", keys) + "=NAME, got " + UserText.quote(word));
            }
        }
        return chosen;
    }
}
