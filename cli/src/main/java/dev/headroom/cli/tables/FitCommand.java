package dev.headroom.cli.tables;

import dev.headroom.cli.console.ExitStatus;
import dev.headroom.cli.console.Output;
import dev.headroom.cli.console.RecordingOptions;
import dev.headroom.cli.console.TableFlags;
import dev.headroom.cli.console.TextTable;
import dev.headroom.precompute.input.fit.Fit;
import dev.headroom.precompute.input.recording.Recording;
import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.UserText;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "fit",
        description = "Describe a recording, and propose classes for it.",
        footer = {
            "%nExample: headroom fit film.dat --size-unit bytes --frame-rate 25",
            "         headroom fit calls.pcapng.gz --flows"
        })
public final class FitCommand implements Callable<Integer> {
    private static final int SHOWN_FLOWS = 50;

    @Parameters(
            paramLabel = "FILE",
            description =
                    "A frame-size trace, a packet list, or a pcap, pcapng or ERF capture; perhaps gzipped or zipped.")
    private Path file;

    @Mixin
    private RecordingOptions recordingOptions;

    @Mixin
    private TableFlags tableFlags;

    @Option(names = "--flows", description = "List a capture's flows, the largest first.")
    private boolean listFlows;

    @Option(
            names = "--clr",
            paramLabel = "RATIO",
            description = "The target that the recording should be long enough for.")
    private double clr = 1e-9;

    @Mixin
    private Output output;

    @Override
    public Integer call() {
        if (!(clr > 0 && clr < 1)) {
            throw new BadInputException("--clr needs a ratio above 0 and below 1, such as 1e-9, got " + clr);
        }
        Recording recording = recordingOptions.read(file, tableFlags.with(tableFlags.columns()), output.progress());
        if (listFlows) {
            printFlows(recording.flows().stream()
                    .sorted(Comparator.comparingLong(flow -> -flow.bytes()))
                    .toList());
            return ExitStatus.DONE;
        }
        Fit fit = Fit.of(recording, file.toAbsolutePath().normalize().toString(), clr);
        output.print(fit, () -> text(fit));
        fit.warnings().forEach(output.progress()::warn);
        return ExitStatus.DONE;
    }

    private void printFlows(List<Recording.Flow> flows) {
        if (flows.isEmpty()) {
            throw new BadInputException(
                    "--flows needs a pcap, pcapng or ERF capture, got " + UserText.quote(file.toString()));
        }
        output.print(Output.object("flows", flows), () -> {
            TextTable table = new TextTable().row("flow", "packets", "bytes", "name");
            flows.stream()
                    .limit(SHOWN_FLOWS)
                    .forEach(flow -> table.row(flow.number(), flow.packets(), flow.bytes(), flow.name()));
            return table + (flows.size() > SHOWN_FLOWS ? "\n... (--json has all " + flows.size() + ")" : "");
        });
    }

    private static String text(Fit fit) {
        TextTable facts = new TextTable()
                .row("read as", fit.layout())
                .row("records", fit.records())
                .row("duration", UserText.number(fit.durationS()) + " s")
                .row("mean rate", UserText.quantity(fit.meanBps(), "bit/s"))
                .row("peak rate", UserText.quantity(fit.peakBps(), "bit/s"));
        TextTable scales = new TextTable().row("averaged over", "peak/mean", "cv", "cv of the on-off fit");
        fit.scales()
                .forEach(scale -> scales.row(
                        UserText.number(scale.seconds()) + " s",
                        UserText.number(scale.peakOverMean()),
                        UserText.number(scale.cv()),
                        UserText.number(scale.onOffCv())));
        TextTable parts = new TextTable().row("part from", "mean rate", "cv");
        fit.parts()
                .forEach(part -> parts.row(
                        UserText.number(part.startS()) + " s",
                        UserText.quantity(part.meanBps(), "bit/s"),
                        UserText.number(part.cv())));
        return facts + "\n\n" + scales + "\n\n" + parts + "\n\nclasses:\n"
                + fit.classes().entrySet().stream()
                        .map(entry -> "  " + entry.getKey() + ": " + UserText.plain(entry.getValue()))
                        .collect(Collectors.joining("\n"));
    }
}
