package dev.headroom.precompute.input.table;

import dev.headroom.protocol.UserText;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * What a file was taken to be.
 *
 * @param columns by role
 * @param skippedRows the bad rows that were left out
 * @param notes what was assumed or passed over
 */
public record Interpretation(String format, Map<String, Used> columns, long skippedRows, List<String> notes) {
    /** A column that was read. Its number counts from 1; the name and the unit may be empty. */
    public record Used(int number, String name, String unit) {
        String describe() {
            return "column " + number + (name.isEmpty() ? "" : " " + UserText.quote(name))
                    + (unit.isEmpty() ? "" : " (" + unit + ")");
        }
    }

    public String describe() {
        return format
                + columns.entrySet().stream()
                        .map(column ->
                                column.getKey() + " in " + column.getValue().describe())
                        .collect(Collectors.joining(", ", columns.isEmpty() ? "" : ": ", ""))
                + (skippedRows == 0 ? "" : "; bad rows skipped: " + skippedRows);
    }
}
