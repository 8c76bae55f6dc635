package dev.headroom.cli.console;

import dev.headroom.harness.estimate.Effort;
import dev.headroom.harness.report.HtmlReport;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The option of the commands that can write an HTML report. */
public final class ReportOption {
    @Option(names = "--report", paramLabel = "FILE", description = "Also write a report, as one HTML file.")
    private @Nullable Path file;

    @Spec(Spec.Target.MIXEE)
    private CommandSpec command;

    public Optional<HtmlReport> prepare(Effort effort) {
        return prepare((place, typed) -> new HtmlReport(place, typed, effort));
    }

    /** Checks the place now, since the work before the writing is long. {@code report} gets it and the command line. */
    public <T> Optional<T> prepare(BiFunction<Path, String, T> report) {
        Stream<String> words = command.root().commandLine().getParseResult().originalArgs().stream()
                .map(word -> word.matches("[\\w./=,:+-]+") ? word : "'" + word.replace("'", "'\\''") + "'");
        return Optional.ofNullable(file)
                .map(place -> report.apply(
                        Arguments.writable("--report", place), "headroom " + words.collect(Collectors.joining(" "))));
    }
}
