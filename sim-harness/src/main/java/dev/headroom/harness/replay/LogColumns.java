package dev.headroom.harness.replay;

import dev.headroom.precompute.input.table.Calendar;
import dev.headroom.precompute.input.table.Column;
import dev.headroom.precompute.input.table.Role;
import dev.headroom.precompute.input.table.Roles;
import dev.headroom.precompute.input.table.Table;
import dev.headroom.precompute.input.table.TimeColumn;
import dev.headroom.precompute.input.text.Rows;
import java.io.IOException;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Which columns of a call log hold what. It has two of start, end and duration, unless it is one of dialogs. */
record LogColumns(
        @Nullable TimeColumn start,
        @Nullable TimeColumn end,
        @Nullable TimeColumn duration,
        @Nullable Column link,
        @Nullable Column trafficClass) {
    /** {@code dialogs} says that a call's end is a row of its own. */
    static LogColumns of(Table table, Roles roles, boolean dialogs) throws IOException {
        boolean told = roles.isGiven(Role.END) || roles.isGiven(Role.DURATION);
        boolean settled = told || roles.isInFormat(Role.END) || roles.isInFormat(Role.DURATION);
        Optional<Column> duration = dialogs ? Optional.empty() : length(roles, Role.DURATION, told, settled);
        Optional<Column> end = dialogs ? Optional.empty() : length(roles, Role.END, told, settled);
        Optional<Column> start = start(roles, end.isPresent() && duration.isPresent());
        Column clock = start.or(() -> end.filter(any -> duration.isPresent()))
                .orElseThrow(() -> roles.missing(Role.START, Column::holdsMoments, ""));
        if (!dialogs && duration.isEmpty() && end.isEmpty()) {
            throw roles.missing(
                    Role.DURATION,
                    column -> column.isNumeric() || column.holdsMoments(),
                    ", or that of the end with " + table.option(Role.END.option(), "COLUMN"));
        }
        Optional<Column> endDate = end.flatMap(any -> roles.find(Role.END_DATE));
        Column date = Calendar.dateColumn(table, roles, clock);
        Calendar calendar = new Calendar(
                table,
                Stream.concat(start.stream(), end.stream()).toList(),
                Stream.concat(Stream.ofNullable(date), endDate.stream()).toList());
        return new LogColumns(
                start.map(column -> new TimeColumn(table, Role.START, column, date, calendar))
                        .orElse(null),
                end.map(column -> new TimeColumn(table, Role.END, column, endDate.orElse(date), calendar))
                        .orElse(null),
                duration.map(column -> new TimeColumn(table, Role.DURATION, column, null, calendar))
                        .orElse(null),
                used(table, roles, Role.LINK),
                used(table, roles, Role.CLASS));
    }

    /** The column that places a call in time. */
    TimeColumn clock() {
        return start != null ? start : Objects.requireNonNull(end);
    }

    /** Whether a row gives a time, but nothing from which a call's length follows. */
    boolean lacksLength(Rows.Row row) {
        return (duration == null || Column.isMissing(duration.column().text(row)))
                && (start == null
                        || end == null
                        || Column.isMissing(end.column().text(row)));
    }

    /** Once the user or the format has said how long calls last, no other column is looked for. */
    private static Optional<Column> length(Roles roles, Role role, boolean told, boolean settled) {
        boolean givenNone = told && roles.isNone(role == Role.END ? Role.DURATION : Role.END);
        if (!givenNone && (told ? !roles.isGiven(role) : settled && !roles.isInFormat(role))) {
            return Optional.empty();
        }
        boolean hasClocks =
                roles.free().stream().anyMatch(column -> role.isSuggestedBy(column.heading()) && column.holdsMoments());
        return roles.find(role, column -> role == Role.DURATION || !hasClocks || column.holdsMoments(), any -> false);
    }

    /** A column of bare numbers with a vague name, such as "setup time", gives way to one that shows times. */
    private static Optional<Column> start(Roles roles, boolean optional) {
        boolean hasMoments = roles.free().stream().anyMatch(LogColumns::showsStarts);
        return roles.find(
                Role.START,
                column -> column.holdsDays()
                        ? !hasMoments
                                && Role.START.isPlainly(column.heading())
                                && !column.heading().has("date")
                        : column.holdsMoments()
                                || Role.START.isPlainly(column.heading())
                                || (!hasMoments && !column.heading().has("date|answer|connect|created")),
                column -> !optional && showsStarts(column));
    }

    /** Ten digits may be a telephone number as well as a time since 1970, so those need a name. */
    private static boolean showsStarts(Column column) {
        return column.holdsMoments()
                && (!column.isNumeric() || Role.START.isSuggestedBy(column.heading()))
                && !column.heading()
                        .has("\\bend|stop|disconnect|hangup|release|finish|complet|updat|ring|wait|talk|hold|dur");
    }

    private static @Nullable Column used(Table table, Roles roles, Role role) {
        Optional<Column> found = roles.find(role);
        found.ifPresent(column -> table.use(role, column, ""));
        return found.orElse(null);
    }
}
