package dev.headroom.cli.controller;

import dev.headroom.cli.commands.Commands;
import dev.headroom.cli.console.Addresses;
import dev.headroom.cli.console.Arguments;
import dev.headroom.cli.console.CallText;
import dev.headroom.cli.console.IdText;
import dev.headroom.cli.console.Output;
import dev.headroom.cli.console.Result;
import dev.headroom.cli.console.TerminalProgress;
import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.CallId;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.UserText;
import dev.headroom.protocol.client.CallSpec;
import dev.headroom.protocol.client.Endpoint;
import dev.headroom.protocol.client.HeadroomClient;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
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
            "notices [clear|--watch] [N]",
            "release-all [owner=NAME] [link=NAME]",
            "drain LINK",
            "undrain LINK",
            "capacity LINK RATE",
            "measured LINK RATE",
            "reload TABLES");

    static final List<String> VERBS =
            FORMS.stream().map(form -> form.split(" ", 2)[0]).toList();

    static final String WATCH = "--watch";

    private static final String CLEAR_SCREEN = "\033[H\033[2J";

    private final HeadroomClient client;
    private final Endpoint endpoint;
    private final Duration watchInterval;
    private final Output output;
    private final Commands commands;

    CtlSession(HeadroomClient client, Endpoint endpoint, Duration watchInterval, Output output) {
        this.client = client;
        this.endpoint = endpoint;
        this.watchInterval = watchInterval;
        this.output = output;
        commands = new Commands(client, Limits.MAX_OWNER_NOTICES);
    }

    void run(String line) throws IOException {
        Addresses.reaching(endpoint.address(), () -> {
            List<String> words = IdText.words(line);
            if (!words.contains(WATCH)) {
                output.print(carryOut(words.isEmpty() ? List.of("") : words, line.strip()));
            } else if (watched(line).equals("status")) {
                watchStatus();
            } else {
                new NoticeWatch(output).watch(client, () -> HeadroomClient.connect(endpoint));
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
                IdText.words(line).stream().filter(word -> !word.equals(WATCH)).collect(Collectors.joining(" "));
        if (!command.equalsIgnoreCase("status") && !command.equalsIgnoreCase("notices")) {
            throw new BadInputException(
                    "--watch goes with status alone or notices alone, as in \"ctl status --watch --interval 5s\", got "
                            + UserText.quote(command));
        }
        return command.toLowerCase(Locale.ROOT);
    }

    /** Ends when nothing reads the output any more, or the thread is interrupted. */
    private void watchStatus() throws IOException {
        String before = TerminalProgress.isTerminal() ? CLEAR_SCREEN : "\n";
        while (!output.isClosed() && !Thread.currentThread().isInterrupted()) {
            Result status = commands.status();
            output.print(
                    status.json(),
                    () -> before + Output.time(System.currentTimeMillis()) + "\n"
                            + status.text().get());
            LockSupport.parkNanos(watchInterval.toNanos());
        }
    }

    private Result carryOut(List<String> all, String line) throws IOException {
        String verb = all.get(0).toLowerCase(Locale.ROOT);
        checkForm(verb, all, line);
        List<String> words = all.subList(1, all.size());
        String rest = line.substring(all.get(0).length()).strip();
        return switch (verb) {
            case "admit" -> commands.admit(IdText.parse(words.get(0)), spec(words, 1));
            case "hold" ->
                commands.hold(IdText.parse(words.get(0)), spec(words, 2), Arguments.duration("a hold", words.get(1)));
            case "modify" -> lookUp(words.get(0), id -> commands.modify(id, spec(words, 1)));
            case "ask" -> commands.ask(spec(words, 0));
            case "confirm" -> lookUp(rest, commands::confirm);
            case "renew" -> words.isEmpty() ? commands.renew(null) : lookUp(rest, commands::renew);
            case "release" -> release(words);
            case "resync" -> commands.resync(CallText.read(Arguments.path(rest), client.directory()));
            case "status" -> commands.status();
            case "calls" -> calls(words);
            case "notices" -> notices(String.join(" ", words));
            default -> operate(verb, words, rest);
        };
    }

    /** The commands that only an operator has. {@code words} and {@code rest} are what follows the verb. */
    private Result operate(String verb, List<String> words, String rest) throws IOException {
        return switch (verb) {
            case "release-all" -> releaseAll(selection(words, List.of("owner", "link")));
            case "reload" -> commands.reload(Arguments.path(rest));
            case "capacity" -> commands.capacity(words.get(0), rate(verb, words));
            case "measured" -> commands.measured(words.get(0), rate(verb, words));
            default -> commands.drain(words.get(0), verb.equals("drain"));
        };
    }

    private interface AboutCall {
        Result run(CallId id) throws IOException;
    }

    /** A shell takes a text's quotes away, so a live call is found without them. Else such a word may be a mistyped number. */
    private static Result lookUp(String word, AboutCall command) throws IOException {
        Result result = command.run(IdText.parseLeniently(word));
        if (Outcome.UNKNOWN_CALL.label().equals(result.json().get("result"))) {
            IdText.parse(word);
        }
        return result;
    }

    private Result release(List<String> words) throws IOException {
        String owner =
                selection(words.subList(1, words.size()), List.of("owner")).get("owner");
        return lookUp(words.get(0), id -> commands.release(id, owner));
    }

    private CallSpec spec(List<String> words, int linksAt) {
        return CallText.spec(words.subList(linksAt, words.size()), client.directory());
    }

    private static long rate(String verb, List<String> linkAndRate) {
        return Arguments.bitsPerSecond(verb, String.join(" ", linkAndRate.subList(1, linkAndRate.size())));
    }

    private Result notices(String action) throws IOException {
        if (action.isEmpty()) {
            return commands.notices();
        }
        if (!action.matches("(?i)clear( \\d{1,18})?")) {
            throw new BadInputException("expected \"notices\", \"notices clear [N]\" or \"notices --watch\", got "
                    + UserText.quote(action));
        }
        String upTo = action.substring("clear".length()).strip();
        return commands.clearNotices(upTo.isEmpty() ? Long.MAX_VALUE : Long.parseLong(upTo));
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

    private Result calls(List<String> words) throws IOException {
        Map<String, String> chosen =
                selection(words.stream().filter(word -> !word.equals("all")).toList(), List.of("owner", "link"));
        return words.isEmpty() ? commands.ownCalls() : commands.calls(chosen.get("owner"), chosen.get("link"));
    }

    private Result releaseAll(Map<String, String> chosen) throws IOException {
        if (chosen.isEmpty()) {
            throw new BadInputException("release-all needs owner=NAME or link=NAME");
        }
        return commands.releaseAll(chosen.get("owner"), chosen.get("link"));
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
