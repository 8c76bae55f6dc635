package dev.headroom.cli;

import dev.headroom.harness.estimate.Effort;
import dev.headroom.harness.report.HtmlReport;
import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.UserText;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The option of the commands that can write an HTML report. */
final class ReportOption {
    @Option(names = "--report", paramLabel = "FILE", description = "Also write a report, as one HTML file.")
    private @Nullable Path file;

    @Spec(Spec.Target.MIXEE)
    private CommandSpec command;

    /** Checks the place now, since the work before the writing is long. */
    Optional<HtmlReport> prepare(Effort effort) {
        if (file == null) {
            return Optional.empty();
        }
        if (Files.isDirectory(file) || !Files.isDirectory(file.toAbsolutePath().resolveSibling("."))) {
            throw new BadInputException(
                    "--report needs a file in a folder that exists, got " + UserText.quote(file.toString()));
        }
        Stream<String> words = command.root().commandLine().getParseResult().originalArgs().stream()
                .map(word -> word.matches("[\\w./=,:+-]+") ? word : "'" + word.replace("'", "'\\''") + "'");
        return Optional.of(new HtmlReport(file, "headroom " + words.collect(Collectors.joining(" ")), effort));
    }
}
