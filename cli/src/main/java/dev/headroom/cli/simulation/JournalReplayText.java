package dev.headroom.cli.simulation;

import dev.headroom.cli.console.CallText;
import dev.headroom.cli.console.IdText;
import dev.headroom.cli.console.Output;
import dev.headroom.cli.console.TextTable;
import dev.headroom.harness.replay.JournalReplay;
import java.util.ArrayList;
import java.util.List;

/** Prints the result of replay --journal. */
final class JournalReplayText {
    private JournalReplayText() {}

    static void print(JournalReplay replay, Output output) {
        TextTable table = new TextTable().row("time", "owner", "id", "recorded", "now", "call");
        List<Object> differences = new ArrayList<>();
        for (JournalReplay.Difference each : replay.differences()) {
            String time = Output.time(each.millis());
            table.row(
                    time,
                    each.owner(),
                    IdText.format(each.callId()),
                    each.recorded().label(),
                    each.now().label(),
                    CallText.format(each.call()));
            differences.add(Output.object(
                    "time",
                    time,
                    "owner",
                    each.owner(),
                    "id",
                    IdText.json(each.callId()),
                    "links",
                    CallText.links(each.call()),
                    "classes",
                    CallText.classes(each.call()),
                    "recorded",
                    each.recorded().label(),
                    "now",
                    each.now().label()));
        }
        output.print(
                Output.object(
                        "decisions",
                        replay.decisions(),
                        "differing",
                        replay.differing(),
                        "newly_admitted",
                        replay.newlyAdmitted(),
                        "newly_refused",
                        replay.newlyRefused(),
                        "differences",
                        differences),
                () -> (differences.isEmpty() ? "" : table + "\n\n") + replay.differing() + " of " + replay.decisions()
                        + " decisions differ: " + replay.newlyAdmitted() + " would now be admitted, and "
                        + replay.newlyRefused() + " refused"
                        + (differences.size() < replay.differing()
                                ? " (the first " + differences.size() + " are listed)"
                                : ""));
    }
}
