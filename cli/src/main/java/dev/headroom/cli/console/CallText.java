package dev.headroom.cli.console;

import dev.headroom.precompute.input.text.TextFile;
import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.CallId;
import dev.headroom.protocol.Directory;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.Terms;
import dev.headroom.protocol.UserText;
import dev.headroom.protocol.client.CallSpec;
import java.io.IOException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;

/** Calls as commands read and print them. */
public final class CallText {
    private CallText() {}

    /** As in "1 call". */
    public static String count(long calls) {
        return calls + (calls == 1 ? " call" : " calls");
    }

    /** From LINKS and the words of TRAFFIC, with any priority and lease. */
    public static CallSpec spec(List<String> words, Directory known) {
        TermsText terms = TermsText.parse(words);
        if (terms.others().size() < 2) {
            throw new BadInputException(
                    "expected links, and then a class or a descriptor, got " + UserText.quote(String.join(" ", words)));
        }
        return path(terms.others(), known).withPriority(terms.priority()).withLease(terms.lease());
    }

    /** The call's priority and lease as {@link #spec} reads them, each after a space; empty if it has neither. */
    public static String terms(CallSpec call) {
        return TermsText.format(call);
    }

    /** The same for a call that was asked for with these terms: without a plain priority, but with an invalid one. */
    public static String terms(CallSpec call, Terms asked) {
        if (asked.hasPlainPriority()) {
            return terms(call.withPriority(null));
        }
        return (call.priority() == null ? " priority=" + asked.setupPriority() + "/" + asked.holdingPriority() : "")
                + terms(call);
    }

    private static CallSpec path(List<String> words, Directory known) {
        List<String> links = List.of(words.get(0).split(",", -1));
        String first = words.get(1);
        if (words.size() > 2
                && !DescriptorText.isCategory(first)
                && known.classes().containsAll(List.of(first.split(",", -1)))) {
            throw new BadInputException(
                    "only priority=N and lease=TIME may follow a class, got " + UserText.quote(words.get(2)));
        }
        if (words.size() > 2
                || first.contains("=")
                || (first.equals("ubr") && !known.classes().contains(first))) {
            return CallSpec.of(links, DescriptorText.parse(words.subList(1, words.size())));
        }
        return ofClasses(links, List.of(first.split(",", -1)));
    }

    /** With one class for all links, or one for each. */
    public static CallSpec ofClasses(List<String> links, List<String> classes) {
        if (classes.size() != 1 && classes.size() != links.size()) {
            throw new BadInputException("give one class, or one for each of the " + links.size() + " links, got "
                    + UserText.quote(String.join(",", classes)));
        }
        return new CallSpec(
                IntStream.range(0, links.size())
                        .mapToObj(hop -> new CallSpec.Hop(links.get(hop), classes.get(hop % classes.size())))
                        .toList(),
                null);
    }

    /** Lines of ID LINKS TRAFFIC. */
    public static Map<CallId, CallSpec> read(Path file, Directory known) {
        Map<CallId, CallSpec> calls = new LinkedHashMap<>();
        try {
            TextFile.forEachLine(file, (line, number) -> {
                List<String> words = IdText.words(line);
                try {
                    if (!line.isBlank()
                            && !words.get(0).startsWith("#")
                            && (words.size() < 3
                                    || calls.size() == Limits.MAX_CALLS
                                    || calls.put(
                                                    IdText.parse(words.get(0)),
                                                    spec(words.subList(1, words.size()), known))
                                            != null)) {
                        throw new BadInputException(
                                "expected \"ID LINKS TRAFFIC\" with a new id, got " + UserText.quote(line));
                    }
                } catch (BadInputException e) {
                    throw TextFile.error(file, number, String.valueOf(e.getMessage()));
                }
            });
        } catch (IOException e) {
            throw BadInputException.cannot("read the calls", file, e);
        }
        return calls;
    }

    public static List<String> links(CallSpec call) {
        return call.hops().stream().map(CallSpec.Hop::link).toList();
    }

    /** For each hop its class, or the descriptor. */
    public static List<String> classes(CallSpec call) {
        return call.hops().stream()
                .map(hop -> hop.trafficClass() == null
                        ? DescriptorText.format(Objects.requireNonNull(call.descriptor()))
                        : hop.trafficClass())
                .toList();
    }

    /** As LINKS TRAFFIC. */
    public static String format(CallSpec call) {
        List<String> classes = classes(call);
        return String.join(",", links(call)) + " "
                + (Set.copyOf(classes).size() == 1 ? classes.get(0) : String.join(",", classes));
    }
}
