package dev.headroom.precompute.input.table;

import dev.headroom.precompute.input.text.Numerals;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a user says about a table; null where nothing is said.
 *
 * @param columns for a role, the column's name, its number from 1, or "none"
 */
public record TableOptions(
        Map<Role, String> columns,
        Numerals.@Nullable Mark decimal,
        Timestamps.@Nullable DateOrder dateOrder,
        boolean skipBadRows) {
    public static final TableOptions NONE = new TableOptions(Map.of(), null, null, false);
}
