package dev.headroom.precompute.input.recording;

import dev.headroom.precompute.input.table.Column;
import dev.headroom.precompute.input.table.Role;
import dev.headroom.precompute.input.table.Roles;
import dev.headroom.precompute.input.table.Table;
import dev.headroom.precompute.input.text.Rows;
import dev.headroom.protocol.UserText;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Picks the rows of one stream from a listing of a media file, which may hold several. */
final class Streams {
    private static final int SHOWN = 8;

    private final Table table;
    private final @Nullable String wanted;
    private final List<Column> columns = new ArrayList<>();
    private String chosen = "";

    /** Leaves the table's sample with that stream alone. {@code wanted} is its index, or a kind such as "video". */
    Streams(Table table, @Nullable String wanted) {
        this.table = table;
        this.wanted = wanted;
        Roles roles = table.roles();
        for (Role role : List.of(Role.STREAM, Role.MEDIA)) {
            roles.find(role).ifPresent(column -> {
                columns.add(column);
                table.use(role, column, "");
            });
        }
        if (wanted != null && columns.isEmpty()) {
            throw table.error("it has no flows or streams to choose from; remove that option");
        }
        String known = known();
        table.narrowSample(this::keeps);
        if (wanted != null && table.sample().isEmpty()) {
            throw table.error("its first rows have no stream " + UserText.quote(wanted) + "; choose from " + known);
        }
    }

    /** Throws at a second stream that the user's choice does not rule out. */
    boolean keeps(Rows.Row row) {
        if (columns.isEmpty()
                || (wanted != null
                        && columns.stream().noneMatch(column -> wanted.equalsIgnoreCase(column.text(row))))) {
            return columns.isEmpty();
        }
        String stream = name(row);
        chosen = chosen.isEmpty() ? stream : chosen;
        if (!stream.equals(chosen)) {
            throw table.error(
                    row.line(),
                    "it has more than one stream, among them " + chosen + " and " + stream + "; choose one, as with "
                            + table.option(
                                    "stream", UserText.plain(columns.get(0).text(row))));
        }
        return true;
    }

    private String known() {
        return table.sample().stream().map(this::name).distinct().limit(SHOWN).collect(Collectors.joining(", "));
    }

    private String name(Rows.Row row) {
        return UserText.quote(columns.stream().map(column -> column.text(row)).collect(Collectors.joining(" ")));
    }
}
