package dev.headroom.cli.simulation;

import dev.headroom.cli.console.TableFlags;
import dev.headroom.precompute.input.table.Role;
import java.util.EnumMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The columns of a call log, where the user names them. */
final class LogFlags {
    @Option(
            names = "--start-column",
            paramLabel = "COLUMN",
            description = "Has the calls' starts: a name, or a number from 1.")
    private @Nullable String start;

    @Option(names = "--end-column", paramLabel = "COLUMN", description = "Has their ends.")
    private @Nullable String end;

    @Option(names = "--end-date-column", paramLabel = "COLUMN", description = "Has the dates of their ends.")
    private @Nullable String endDate;

    @Option(names = "--duration-column", paramLabel = "COLUMN", description = "Has their durations.")
    private @Nullable String duration;

    @Option(names = "--link-column", paramLabel = "COLUMN", description = "Has their links.")
    private @Nullable String link;

    @Option(names = "--class-column", paramLabel = "COLUMN", description = "Has their classes.")
    private @Nullable String trafficClass;

    @Option(
            names = "--priority-column",
            paramLabel = "COLUMN",
            description = "Has their priorities, as N or SETUP/HOLDING.")
    private @Nullable String priority;

    @Option(names = "--setup-priority-column", paramLabel = "COLUMN", description = "Has their set-up priorities.")
    private @Nullable String setupPriority;

    @Option(names = "--holding-priority-column", paramLabel = "COLUMN", description = "Has their holding priorities.")
    private @Nullable String holdingPriority;

    @Option(
            names = "--capacity-column",
            paramLabel = "COLUMN",
            description = "Has a link's new capacity, in rows without a duration.")
    private @Nullable String capacity;

    /** Without a recording to speak of, --time-column means the starts. */
    Map<Role, String> columns(Map<Role, String> shared, boolean hasRecording) {
        Map<Role, String> columns = new EnumMap<>(Role.class);
        TableFlags.put(columns, Role.START, start != null || hasRecording ? start : shared.get(Role.TIME));
        TableFlags.put(columns, Role.DATE, shared.get(Role.DATE));
        TableFlags.put(columns, Role.END, end);
        TableFlags.put(columns, Role.END_DATE, endDate);
        TableFlags.put(columns, Role.DURATION, duration);
        TableFlags.put(columns, Role.LINK, link);
        TableFlags.put(columns, Role.CLASS, trafficClass);
        TableFlags.put(columns, Role.PRIORITY, priority);
        TableFlags.put(columns, Role.SETUP_PRIORITY, setupPriority);
        TableFlags.put(columns, Role.HOLDING_PRIORITY, holdingPriority);
        TableFlags.put(columns, Role.CAPACITY, capacity);
        return columns;
    }
}
