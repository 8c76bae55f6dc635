package dev.headroom.cli.controller;

import dev.headroom.cli.console.Addresses;
import dev.headroom.cli.console.Arguments;
import dev.headroom.cli.console.CallText;
import dev.headroom.cli.console.Output;
import dev.headroom.cli.console.TextTable;
import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.Priority;
import dev.headroom.protocol.UserText;
import dev.headroom.protocol.client.CallSpec;
import dev.headroom.protocol.client.Decision;
import dev.headroom.protocol.client.Endpoint;
import dev.headroom.protocol.client.HeadroomClient;
import dev.headroom.protocol.client.LiveCall;
import dev.headroom.protocol.client.Operator;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;

/** Runs ctl's commands on one connection, and prints one result for each. */
final class CtlSession {
    /** Each command's form. Words in brackets may be left out, and TRAFFIC, RATE and paths may be several words. */
    private static final List<String> FORMS = List.of(
            "admit ID LINKS TRAFFIC",
            "hold ID TIME LINKS TRAFFIC",
            "confirm ID",
            "modify ID LINKS TRAFFIC",
            "ask LINKS TRAFFIC",
            "renew [ID]",
            "release ID [owner=NAME]",
            "resync FILE",
            "status",
            "calls [all|owner=NAME] [link=NAME]",
            "notices [clear|--watch]",
            "release-all [owner=NAME] [link=NAME]",
            "drain LINK",
            "undrain LINK",
            "capacity LINK RATE",
            "measured LINK RATE",
            "reload TABLES");

    static final List<String> VERBS =
            FORMS.stream().map(form -> form.split(" ", 2)[0]).toList();

    static final String WATCH = "--watch";

    private final HeadroomClient client;
    private final Endpoint endpoint;
    private final Duration watchInterval;
    private final Output output;
    private final AnswerView answers;
    private final StatusView statusView;

    CtlSession(HeadroomClient client, Endpoint endpoint, Duration watchInterval, Output output) {
        this.client = client;
        this.endpoint = endpoint;
        this.watchInterval = watchInterval;
        this.output = output;
        answers = new AnswerView(client, output);
        statusView = new StatusView(client, output);
    }

    void run(String line) throws IOException {
        Addresses.reaching(endpoint.address(), () -> {
            List<String> words = words(line);
            if (!words.contains(WATCH)) {
                carryOut(words, line.strip());
            } else if (watched(line).equals("status")) {
                statusView.watch(watchInterval);
            } else {
                new NoticeView(output).watch(client, () -> HeadroomClient.connect(endpoint));
            }
            return true;
        });
    }

    /**
     * The command that a line with --watch follows.
     *
     * @throws BadInputException if it cannot be followed
     */
    static String watched(String line) {
        String command =
                words(line).stream().filter(word -> !word.equals(WATCH)).collect(Collectors.joining(" "));
        if (!command.equalsIgnoreCase("status") && !command.equalsIgnoreCase("notices")) {
            throw new BadInputException(
                    "--watch goes with status alone or notices alone, as in \"ctl status --watch --interval 5s\", got "
                            + UserText.quote(command));
        }
        return command.toLowerCase(Locale.ROOT);
    }

    private static List<String> words(String line) {
        return List.of(line.strip().split("\\h+", -1));
    }

    private void carryOut(List<String> words, String line) throws IOException {
        String verb = words.get(0).toLowerCase(Locale.ROOT);
        checkForm(verb, words, line);
        String rest = line.substring(words.get(0).length()).strip();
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
            case "confirm" -> answers.print(client.confirm(CallText.id(rest)), rest, null);
            case "renew" -> renew(rest);
            case "release" -> release(words);
            case "resync" -> answers.print(client.resync(CallText.read(Arguments.path(rest), client.directory())));
            case "status" -> statusView.print("status", "", client.status());
            case "calls" -> calls(words.subList(1, words.size()));
            case "notices" -> notices(rest);
            default -> operate(verb, words.subList(1, words.size()), rest);
        }
    }

    /** The commands that only an operator has. {@code words} and {@code rest} are what follows the verb. */
    private void operate(String verb, List<String> words, String rest) throws IOException {
        Operator operator = client.operator();
        switch (verb) {
            case "release-all" -> releaseAll(selection(words, List.of("owner", "link")));
            case "reload" ->
                statusView.print(
                        "reloaded",
                        "reloaded",
                        operator.reload(Arguments.path(rest).toAbsolutePath().toString()));
            case "capacity" ->
                statusView.printLink(verb, words.get(0), operator.setCapacity(words.get(0), rate(verb, words)));
            case "measured" ->
                statusView.printLink(verb, words.get(0), operator.reportLoad(words.get(0), rate(verb, words)));
            default -> drain(words.get(0), verb.equals("drain"));
        }
    }

    private static long rate(String verb, List<String> linkAndRate) {
        return Arguments.bitsPerSecond(verb, String.join(" ", linkAndRate.subList(1, linkAndRate.size())));
    }

    private void renew(String id) throws IOException {
        if (id.isEmpty()) {
            answers.print(client.renewAll(), null, null);
        } else {
            answers.print(client.renew(CallText.id(id)), id, null);
        }
    }

    private void notices(String action) throws IOException {
        if (action.isEmpty()) {
            new NoticeView(output).list(client);
        } else if (action.equalsIgnoreCase("clear")) {
            new NoticeView(output).clear(client);
        } else {
            throw new BadInputException(
                    "expected \"notices\", \"notices clear\" or \"notices --watch\", got " + UserText.quote(action));
        }
    }

    private static void checkForm(String verb, List<String> words, String line) {
        if (!VERBS.contains(verb)) {
            throw new BadInputException(
                    "unknown command " + UserText.quote(words.get(0)) + "; " + UserText.suggest(verb, VERBS));
        }
        String form = FORMS.get(VERBS.indexOf(verb));
        List<String> parts = List.of(form.split(" ", -1));
        if (words.size() < parts.stream().filter(part -> !part.startsWith("[")).count()
                || (words.size() > parts.size() && !form.matches(".*(TRAFFIC|FILE|TABLES|RATE)"))) {
            throw new BadInputException("expected \"" + form + "\", got " + UserText.quote(line));
        }
    }

    private interface Question {
        Decision about(CallSpec call) throws IOException;
    }

    private void decide(List<String> words, int linksAt, Question question) throws IOException {
        CallSpec call = CallText.spec(words.subList(linksAt, words.size()), client.directory());
        answers.print(question.about(call), linksAt > 1 ? words.get(1) : null, call);
    }

    private void release(List<String> words) throws IOException {
        String owner =
                selection(words.subList(2, words.size()), List.of("owner")).get("owner");
        long callId = CallText.id(words.get(1));
        answers.print(
                owner == null ? client.release(callId) : client.operator().release(owner, callId), words.get(1), null);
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
            Priority priority = Objects.requireNonNullElse(call.spec().priority(), Priority.DEFAULT);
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
                    call.holdMillis() == 0 ? null : call.holdMillis(),
                    "setup_priority",
                    priority.setup(),
                    "holding_priority",
                    priority.holding(),
                    "lease_ms",
                    call.spec().lease() == null ? null : call.spec().lease().toMillis(),
                    "grace_ms",
                    call.graceMillis() == 0 ? null : call.graceMillis()));
            String text = CallText.format(call.spec())
                    + CallText.terms(call.spec())
                    + (call.holdMillis() == 0 ? "" : " (held for " + call.holdMillis() + " ms more)")
                    + (call.graceMillis() == 0 ? "" : " (preempted; its grace ends in " + call.graceMillis() + " ms)");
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
