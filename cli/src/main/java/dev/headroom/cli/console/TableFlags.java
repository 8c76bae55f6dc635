package dev.headroom.cli.console;

import dev.headroom.precompute.input.table.Role;
import dev.headroom.precompute.input.table.TableOptions;
import dev.headroom.precompute.input.table.Timestamps;
import dev.headroom.precompute.input.text.Numerals;
import java.util.EnumMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** What a user may have to say about any table, be it a recording or a call log. */
public final class TableFlags {
    private final Map<Role, String> columns = new EnumMap<>(Role.class);

    @Option(
            names = "--decimal",
            paramLabel = "MARK",
            description = "point or comma, where a file's numbers leave that in doubt.")
    private Numerals.@Nullable Mark decimal;

    @Option(
            names = "--date-order",
            paramLabel = "ORDER",
            description = "dmy, mdy or ymd, where a file's dates leave that in doubt.")
    private Timestamps.@Nullable DateOrder dateOrder;

    @Option(names = "--skip-bad-rows", description = "Count and show the rows that cannot be read, and go on.")
    private boolean skipBadRows;

    @Option(names = "--column", paramLabel = "COLUMN", description = "Has the sizes: a name, or a number from 1.")
    void size(@Nullable String column) {
        put(columns, Role.SIZE, column);
    }

    @Option(names = "--time-column", paramLabel = "COLUMN", description = "Has the times.")
    void time(@Nullable String column) {
        put(columns, Role.TIME, column);
    }

    @Option(names = "--date-column", paramLabel = "COLUMN", description = "Has the dates, for times of day.")
    void date(@Nullable String column) {
        put(columns, Role.DATE, column);
    }

    /** The columns that were named, in a map that the caller may change. */
    public Map<Role, String> columns() {
        return new EnumMap<>(columns);
    }

    public TableOptions with(Map<Role, String> named) {
        return new TableOptions(named, decimal, dateOrder, skipBadRows);
    }

    public static void put(Map<Role, String> columns, Role role, @Nullable String column) {
        if (column != null) {
            columns.put(role, column);
        }
    }
}
