package dev.headroom.cli;

import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.UserText;
import dev.headroom.protocol.client.ControllerStatus;
import dev.headroom.protocol.client.Decision;
import dev.headroom.protocol.client.HeadroomClient;
import dev.headroom.protocol.client.LinkStatus;
import dev.headroom.protocol.client.LiveCall;
import java.io.IOException;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Runs ctl's commands on one connection, and prints one result for each. */
final class CtlSession {
    private static final Map<String, String> FORMS = new TreeMap<>(Map.of(
            "admit", "admit ID LINK[,LINK...] CLASS|DESCRIPTOR",
            "ask", "ask LINK[,LINK...] CLASS|DESCRIPTOR",
            "release", "release ID",
            "status", "status",
            "calls", "calls"));

    private final HeadroomClient client;
    private final Output output;

    CtlSession(HeadroomClient client, Output output) {
        this.client = client;
        this.output = output;
    }

    void run(String line) throws IOException {
        String[] words = line.strip().split("\\h+", -1);
        String verb = words[0].toLowerCase(Locale.ROOT);
        String form = FORMS.get(verb);
        if (form == null) {
            throw new BadInputException(
                    "unknown command " + UserText.quote(words[0]) + "; " + UserText.suggest(verb, FORMS.keySet()));
        }
        int last = form.split(" ", -1).length - 1;
        if (words.length <= last || (words.length > last + 1 && !form.endsWith("DESCRIPTOR"))) {
            throw new BadInputException("expected \"" + form + "\", got " + UserText.quote(line.strip()));
        }
        List<String> traffic = List.of(words).subList(last, words.length);
        switch (verb) {
            case "admit" ->
                print(
                        isClass(traffic)
                                ? client.admit(callId(words[1]), links(words[2]), words[3])
                                : client.admit(callId(words[1]), links(words[2]), DescriptorText.parse(traffic)),
                        words[1],
                        words[3]);
            case "ask" ->
                print(
                        isClass(traffic)
                                ? client.ask(links(words[1]), words[2])
                                : client.ask(links(words[1]), DescriptorText.parse(traffic)),
                        null,
                        words[2]);
            case "release" -> print(client.release(callId(words[1])), words[1], "");
            case "status" -> status();
            default -> calls();
        }
    }

    private boolean isClass(List<String> traffic) {
        String word = traffic.get(0);
        return traffic.size() == 1
                && !word.contains("=")
                && (!word.equals("ubr") || client.directory().classes().contains(word));
    }

    private void print(Decision decision, @Nullable String id, String trafficClass) {
        Outcome outcome = decision.outcome();
        Map<String, Object> json =
                Output.object("result", outcome.label(), "id", id == null ? null : unsigned(callId(id)));
        String text = outcome.label();
        if (outcome == Outcome.ALREADY_ADMITTED) {
            json.putAll(Output.object("result", "admitted", "repeat", true));
            text = "admitted (a repeat: nothing changed)";
        } else if (outcome == Outcome.UNKNOWN_CALL) {
            text += " (nothing changed)";
        } else if (outcome.isRefusal()) {
            String hint = hint(decision, trafficClass);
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
            text = "refused: " + outcome.label()
                    + (decision.link() == null ? "" : " at " + UserText.quote(decision.link())) + " (cause "
                    + outcome.cause() + ")" + (hint == null ? "" : "; " + hint);
        }
        output.print(json, text::toString);
    }

    private @Nullable String hint(Decision decision, String trafficClass) {
        return switch (decision.outcome()) {
            case UNKNOWN_LINK ->
                UserText.suggest(
                        String.valueOf(decision.link()), client.directory().links());
            case UNKNOWN_CLASS ->
                UserText.suggest(trafficClass, client.directory().classes());
            case BAD_PATH -> "a path has 1 to " + Limits.MAX_PATH_LINKS + " links";
            case BAD_DESCRIPTOR ->
                "rates and bursts must be above 0 and within their limits, and no rate above the peak";
            default -> null;
        };
    }

    private void status() throws IOException {
        ControllerStatus status = client.status();
        Map<String, LinkStatus> links = new LinkedHashMap<>();
        for (String link : client.directory().links()) {
            links.put(link, client.link(link));
        }
        output.print(
                Output.object(
                        "result",
                        "status",
                        "tables",
                        status.tables(),
                        "calls",
                        status.calls(),
                        "max_calls",
                        status.maxCalls(),
                        "links",
                        links),
                () -> {
                    TextTable table = new TextTable().row("link", "class", "calls", "room");
                    links.forEach((link, carried) -> {
                        carried.classes()
                                .forEach((name, counts) -> table.row(link, name, counts.calls(), counts.room()));
                        if (carried.signalledCalls() > 0) {
                            table.row(link, "(signalled)", carried.signalledCalls());
                        }
                    });
                    return "tables " + status.tables() + ", " + status.calls() + " of at most " + status.maxCalls()
                            + " calls up\n" + table;
                });
    }

    private void calls() throws IOException {
        TextTable table = new TextTable().row("id", "links", "class");
        List<Object> json = new ArrayList<>();
        for (LiveCall call : client.calls().stream()
                .sorted(Comparator.comparing(LiveCall::id, Long::compareUnsigned))
                .toList()) {
            List<String> links = call.hops().stream().map(LiveCall.Hop::link).toList();
            List<String> classes = call.hops().stream()
                    .map(hop -> hop.trafficClass() == null
                            ? DescriptorText.format(Objects.requireNonNull(call.descriptor()))
                            : hop.trafficClass())
                    .toList();
            json.add(Output.object("id", unsigned(call.id()), "links", links, "classes", classes));
            table.row(
                    unsigned(call.id()),
                    String.join(",", links),
                    Set.copyOf(classes).size() == 1 ? classes.get(0) : String.join(",", classes));
        }
        output.print(Output.object("result", "calls", "calls", json), table::toString);
    }

    private static List<String> links(String word) {
        return List.of(word.split(",", -1));
    }

    private static long callId(String word) {
        try {
            return Long.parseUnsignedLong(word);
        } catch (NumberFormatException e) {
            throw new BadInputException(
                    "a call id is a whole number from 0 to 18446744073709551615, got " + UserText.quote(word));
        }
    }

    private static BigInteger unsigned(long callId) {
        return new BigInteger(Long.toUnsignedString(callId));
    }
}
