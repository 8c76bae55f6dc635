package dev.headroom.precompute.input.table;

import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.UserText;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/**
 * Gives columns their roles: as the user says, else as the format says, else by their names, else by their values. Where
 * two columns have an equal claim, it refuses.
 */
public final class Roles {
    private static final int SHOWN_COLUMNS = 8;

    private final Table table;
    private final List<Column> columns;
    private final Map<Role, List<Integer>> places;
    private final List<Column> free;

    Roles(Table table, List<Column> columns, Map<Role, List<Integer>> places) {
        this.table = table;
        this.columns = columns;
        this.places = places;
        free = new ArrayList<>(columns);
        table.options().columns().keySet().forEach(role -> given(role).ifPresent(this::take));
    }

    public List<Column> columns() {
        return columns;
    }

    /** The columns that have no role yet. */
    public List<Column> free() {
        return free;
    }

    public boolean isGiven(Role role) {
        return table.options().columns().containsKey(role);
    }

    /** Whether the user says that no column has this role. */
    public boolean isNone(Role role) {
        return isGiven(role) && given(role).isEmpty();
    }

    public boolean isInFormat(Role role) {
        return places.containsKey(role);
    }

    /** The column for a role that only its name can show. */
    public Optional<Column> find(Role role) {
        return find(role, any -> true, any -> false);
    }

    /**
     * The column for a role, if there is one.
     *
     * @param fits whether a column's values allow the role that its name suggests
     * @param shows whether the values alone suggest the role
     * @throws BadInputException if there are several
     */
    public Optional<Column> find(Role role, Predicate<Column> fits, Predicate<Column> shows) {
        List<Column> candidates = candidates(role, fits, shows);
        if (candidates.size() > 1) {
            throw table.error("the " + role + " could be in " + listed(candidates, " or ") + cure(role));
        }
        candidates.forEach(this::take);
        return candidates.stream().findFirst();
    }

    /** The columns with the best claim to a role, as in {@link #find}. Copies of a column do not count. */
    public List<Column> candidates(Role role, Predicate<Column> fits, Predicate<Column> shows) {
        if (isGiven(role)) {
            return given(role).stream().toList();
        }
        if (isInFormat(role)) {
            return places.getOrDefault(role, List.of()).stream()
                    .filter(place -> place < columns.size())
                    .map(columns::get)
                    .max(Comparator.comparingInt(column -> column.values().size()))
                    .stream()
                    .toList();
        }
        List<Column> named = free.stream()
                .filter(column -> role.isSuggestedBy(column.heading()) && fits.test(column))
                .toList();
        int best = named.stream()
                .mapToInt(column -> role.rank(column.heading()))
                .min()
                .orElse(Role.UNNAMED);
        List<Column> candidates = named.isEmpty()
                ? free.stream().filter(shows).toList()
                : named.stream()
                        .filter(column -> role.rank(column.heading()) == best)
                        .toList();
        List<Column> exact = candidates.stream()
                .filter(column -> role.isNamedExactly(column.heading()))
                .toList();
        if (exact.size() == 1) {
            return exact;
        }
        return candidates.stream().map(Column::values).distinct().count() == 1 ? candidates.subList(0, 1) : candidates;
    }

    /** The error for a role that is needed and was not found. {@code could} tells the columns worth naming. */
    public BadInputException missing(Role role, Predicate<Column> could, String orElse) {
        List<Column> likely = free.stream().filter(could).toList();
        return table.error("cannot tell which column has the " + role
                + (free.isEmpty() ? "" : ", of " + listed(likely.isEmpty() ? free : likely, ", ")) + cure(role)
                + orElse);
    }

    private String cure(Role role) {
        return "; give its name or number with " + table.option(role.option(), "COLUMN");
    }

    private void take(Column column) {
        free.removeIf(other -> other.index() == column.index());
    }

    private Optional<Column> given(Role role) {
        String text = table.options().columns().getOrDefault(role, "").strip();
        List<Predicate<Column>> ways = List.of(
                column -> text.equals(String.valueOf(column.index() + 1)),
                column -> text.equals(column.heading().text()),
                column -> Heading.key(text).equals(Heading.key(column.heading().text())),
                column -> Heading.key(text).equals(Heading.key(column.heading().name())));
        for (Predicate<Column> way : ways) {
            List<Column> found = columns.stream().filter(way).toList();
            if (found.size() == 1) {
                return Optional.of(found.get(0));
            }
            if (found.size() > 1 && !Heading.key(text).isEmpty()) {
                throw table.error(table.option(role.option(), UserText.plain(text)) + " could mean "
                        + listed(found, " or ") + "; give the number");
            }
        }
        if (text.equalsIgnoreCase("none")) {
            return Optional.empty();
        }
        List<String> names = columns.stream()
                .map(column -> column.heading().text())
                .filter(name -> !name.isEmpty())
                .toList();
        throw table.error("there is no column " + UserText.quote(text) + " for the " + role
                + "; give a number from 1 to " + columns.size()
                + (names.isEmpty() ? "" : ", or a name: " + UserText.plain(UserText.suggest(text, names))));
    }

    private static String listed(List<Column> some, String between) {
        return some.stream().limit(SHOWN_COLUMNS).map(Column::toString).collect(Collectors.joining(between))
                + (some.size() > SHOWN_COLUMNS ? " and " + (some.size() - SHOWN_COLUMNS) + " more" : "");
    }
}
