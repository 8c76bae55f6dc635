package dev.headroom.cli.console;

import com.fasterxml.jackson.core.type.TypeReference;
import dev.headroom.harness.estimate.Estimate;
import dev.headroom.harness.estimate.Verdict;
import dev.headroom.harness.verify.MixReport;
import dev.headroom.precompute.Progress;
import dev.headroom.protocol.UserText;
import java.time.Instant;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** Where a command's result goes: standard output, as text or as one line of JSON. */
public final class Output {
    private static final DateTimeFormatter TIME =
            new DateTimeFormatterBuilder().appendInstant(3).toFormatter(Locale.ROOT);

    @Option(names = "--json", description = "Print the result as JSON.")
    private boolean json;

    @Spec(Spec.Target.MIXEE)
    private CommandSpec command;

    public void print(Object result, Supplier<String> text) {
        command.commandLine().getOut().println(json ? Json.text(result) : text.get());
    }

    public void print(Result result) {
        print(result.json(), result.text());
    }

    /** The object of a command that could not be carried out. */
    public static Map<String, Object> error(String message) {
        return object("result", "error", "message", message);
    }

    public boolean isJson() {
        return json;
    }

    /** Whether nothing reads it any more. */
    public boolean isClosed() {
        return command.commandLine().getOut().checkError();
    }

    /** Progress and warnings, for standard error. */
    public Progress progress() {
        return new TerminalProgress(command.commandLine().getErr());
    }

    /** A JSON object whose keys keep this order; a null value leaves its key out. */
    public static Map<String, Object> object(@Nullable Object... keysAndValues) {
        Map<String, Object> object = new LinkedHashMap<>();
        for (int at = 0; at < keysAndValues.length; at += 2) {
            Object value = keysAndValues[at + 1];
            if (value != null) {
                object.put(String.valueOf(keysAndValues[at]), value);
            }
        }
        return object;
    }

    /** Whole numbers in full, others to four digits. */
    public static String number(double value) {
        return value == Math.rint(value) && Math.abs(value) < 1e15
                ? String.valueOf((long) value)
                : UserText.number(value);
    }

    public static String mix(Map<String, Integer> calls) {
        return calls.isEmpty()
                ? "no calls"
                : calls.entrySet().stream()
                        .map(entry -> entry.getKey() + "=" + entry.getValue())
                        .collect(Collectors.joining(","));
    }

    public static String loss(Estimate estimate) {
        return estimate.interval().describe() + ", target " + UserText.number(estimate.target()) + ": "
                + estimate.verdict();
    }

    public static String verdict(Verdict verdict) {
        return verdict + (verdict == Verdict.UNDECIDED ? " (a longer --budget may settle it)" : "");
    }

    /** Each on a line of its own, after a blank one. */
    public static String notes(List<String> notes) {
        return notes.stream()
                .map(note -> "\nnote: " + note)
                .collect(Collectors.joining("", notes.isEmpty() ? "" : "\n", ""));
    }

    public static int status(Verdict verdict) {
        return verdict.passes() ? ExitStatus.DONE : ExitStatus.FAILED;
    }

    public static TextTable probes(List<MixReport> probes) {
        TextTable table = new TextTable().row("link", "verdict", "loss (99% interval)", "target", "load", "calls");
        probes.forEach(probe -> table.row(
                probe.link(),
                probe.verdict(),
                probe.interval().describe(),
                UserText.number(probe.target()),
                UserText.percent(probe.utilisation()),
                mix(probe.calls())));
        return table;
    }

    /** In UTC, to the millisecond. */
    public static String time(long millis) {
        return TIME.format(Instant.ofEpochMilli(millis));
    }

    /** A result's JSON object with more keys. */
    public static Map<String, Object> extended(Object result, Map<String, Object> more) {
        Map<String, Object> object =
                Json.MAPPER.convertValue(result, new TypeReference<LinkedHashMap<String, Object>>() {});
        object.putAll(more);
        return object;
    }
}
