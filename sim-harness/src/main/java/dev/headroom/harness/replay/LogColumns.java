package dev.headroom.harness.replay;

import dev.headroom.precompute.input.text.Rows;
import dev.headroom.precompute.input.text.Units;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;

/** The header of a call log: which column holds what, and in which unit if it says. */
record LogColumns(Rows.Row header, Map<String, Integer> places, Map<String, Double> unitSeconds) {
    private static final Map<String, String> NAMES = Map.of(
            "start", "(call)?(start|begin|arrival|setup)(ed)?(time|at)?|time(stamp)?",
            "duration", "(call)?duration|holding(time)?|billsec",
            "end", "(call)?(end|stop)(ed)?(time|at)?",
            "date", "(start)?date",
            "link", "links?|path",
            "class", "(traffic)?class");

    /** The columns, if this row is a header. */
    static Optional<LogColumns> of(Rows.Row row) {
        Map<String, Integer> places = new HashMap<>();
        Map<String, Double> units = new HashMap<>();
        for (int column = 0; column < row.fields().size(); column++) {
            List<String> words = new ArrayList<>(List.of(row.fields()
                    .get(column)
                    .toLowerCase(Locale.ROOT)
                    .replaceFirst("^\\P{L}+", "")
                    .split("\\P{L}+")));
            OptionalDouble unit =
                    words.size() > 1 ? Units.seconds("1 " + words.get(words.size() - 1)) : OptionalDouble.empty();
            String name = String.join("", unit.isPresent() ? words.subList(0, words.size() - 1) : words);
            for (Map.Entry<String, String> known : NAMES.entrySet()) {
                // A column that is merely called "time" gives way to one that says it is the start.
                if (name.matches(known.getValue())
                        && (!places.containsKey(known.getKey()) || name.contains(known.getKey()))) {
                    places.put(known.getKey(), column);
                    units.compute(known.getKey(), (key, earlier) -> unit.isPresent() ? unit.getAsDouble() : null);
                }
            }
        }
        boolean enough = places.containsKey("start") && (places.containsKey("duration") || places.containsKey("end"));
        return enough ? Optional.of(new LogColumns(row, places, units)) : Optional.empty();
    }

    boolean has(String column) {
        return places.containsKey(column);
    }

    /** Empty where there is no such column. A time of day gets the date of its row, if that has one. */
    String field(Rows.Row row, String column) {
        int place = places.getOrDefault(column, row.fields().size());
        String text = place < row.fields().size() ? row.fields().get(place) : "";
        return has("date") && (column.equals("start") || column.equals("end")) && Timestamps.isTimeOfDay(text)
                ? field(row, "date") + " " + text
                : text;
    }
}
