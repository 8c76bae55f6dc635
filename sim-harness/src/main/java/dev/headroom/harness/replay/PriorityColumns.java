package dev.headroom.harness.replay;

import dev.headroom.precompute.input.table.BadRowException;
import dev.headroom.precompute.input.table.Column;
import dev.headroom.precompute.input.table.Role;
import dev.headroom.precompute.input.table.Roles;
import dev.headroom.precompute.input.table.Table;
import dev.headroom.precompute.input.text.Rows;
import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.Priority;
import dev.headroom.protocol.UserText;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The priorities of a log's calls: one column with N or SETUP/HOLDING, or a column for each. */
final class PriorityColumns {
    /** A spreadsheet may write 3 as 3.0. */
    private static final Pattern NO_FRACTION = Pattern.compile("[.,]0+$");

    private final Table table;
    private final Map<Role, Column> columns = new EnumMap<>(Role.class);

    /** Only its heading speaks for the column, and "priority" is a common name for other things. */
    private final boolean guessed;

    private boolean givenUp;

    /** Comes before the other columns get their roles, since "setup" and "holding" may also name times. */
    PriorityColumns(Table table, Roles roles) {
        this.table = table;
        if (!roles.isGiven(Role.PRIORITY)) {
            for (Role role : List.of(Role.SETUP_PRIORITY, Role.HOLDING_PRIORITY)) {
                roles.find(role).ifPresent(column -> columns.put(role, column));
            }
            if (columns.isEmpty() && !roles.isGiven(Role.SETUP_PRIORITY) && !roles.isGiven(Role.HOLDING_PRIORITY)) {
                findBarePair(roles);
            }
        }
        List<Column> both = columns.isEmpty() ? roles.candidates(Role.PRIORITY, any -> true, any -> false) : List.of();
        if (both.size() == 1) {
            columns.put(Role.PRIORITY, both.get(0));
        } else if (both.size() > 1) {
            table.note("several columns could have the priorities, so none is read; --priority-column names one");
        }
        guessed = both.size() == 1
                && !roles.isGiven(Role.PRIORITY)
                && both.get(0).values().stream().noneMatch(text -> text.matches("\\d\\s*/\\s*\\d"));
    }

    /** Null if the row gives none. */
    @Nullable
    Priority of(Rows.Row row) {
        if (columns.isEmpty() || givenUp) {
            return null;
        }
        String text = text(row);
        try {
            return text.isEmpty() ? null : Priority.parse(text);
        } catch (BadInputException e) {
            if (!guessed) {
                throw new BadRowException(String.valueOf(e.getMessage()));
            }
            givenUp = true;
            table.note(columns.get(Role.PRIORITY) + " is not read, since " + UserText.quote(text) + " on line "
                    + row.line()
                    + " is no priority from 0 (the strongest) to 7; --priority-column makes such rows errors");
            return null;
        }
    }

    /** Whether the column has turned out to hold something else, so that what was read from it is void. */
    boolean isGivenUp() {
        return givenUp;
    }

    /** Enters the columns in the table's account of what was read. */
    void report() {
        if (!givenUp) {
            columns.forEach((role, column) -> table.use(role, column, ""));
        }
    }

    /** One of a pair stands for both. */
    private String text(Rows.Row row) {
        StringBuilder text = new StringBuilder();
        for (Column column : columns.values()) {
            if (!Column.isMissing(column.text(row))) {
                text.append(text.isEmpty() ? "" : "/")
                        .append(NO_FRACTION.matcher(column.text(row)).replaceFirst(""));
            }
        }
        return text.toString();
    }

    /** "setup" and "holding" alone are priorities if their values are, and other columns have the calls' times. */
    private void findBarePair(Roles roles) {
        Optional<Column> setup = digits(roles, "^set ?up$");
        Optional<Column> holding = digits(roles, "^hold(ing)?$");
        if (setup.isEmpty() || holding.isEmpty()) {
            return;
        }
        List<Column> pair = List.of(setup.get(), holding.get());
        long timed = roles.columns().stream()
                .filter(column -> !pair.contains(column))
                .filter(column -> Role.START.isPlainly(column.heading())
                        || Role.END.isPlainly(column.heading())
                        || Role.DURATION.isPlainly(column.heading()))
                .count();
        if (timed >= 2
                && table.sample().stream()
                        .map(row ->
                                pair.stream().map(column -> column.text(row)).toList())
                        .noneMatch(texts ->
                                !Column.isMissing(texts.get(0)) && texts.get(0).compareTo(texts.get(1)) < 0)) {
            columns.put(Role.SETUP_PRIORITY, setup.get());
            columns.put(Role.HOLDING_PRIORITY, holding.get());
            roles.free().removeAll(pair);
        }
    }

    private static Optional<Column> digits(Roles roles, String heading) {
        return roles.free().stream()
                .filter(column -> column.heading().has(heading)
                        && column.values().stream().allMatch(text -> text.matches("[0-7]")))
                .findFirst();
    }
}
