package dev.headroom.harness.report;

import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** One part of the report: a chart or a table, under a heading and above a note. */
record Panel(String heading, String note, @Nullable Chart chart, List<String> columns, List<List<String>> rows) {
    static Panel of(String heading, String note, Chart chart) {
        return new Panel(heading, note, chart, List.of(), List.of());
    }

    static Panel of(String heading, String note, List<String> columns, List<List<String>> rows) {
        return new Panel(heading, note, null, columns, rows);
    }

    static String count(long number) {
        return String.format(Locale.ROOT, "%,d", number);
    }

    /** For the template. The column "Verdict" is coloured by its value. */
    Map<String, Object> model() {
        Map<String, Object> model = new HashMap<>(Map.of("heading", heading, "note", note, "columns", columns));
        model.put(
                "rows",
                rows.stream()
                        .map(row -> Map.of(
                                "fields",
                                IntStream.range(0, row.size())
                                        .mapToObj(at -> Map.of(
                                                "text",
                                                row.get(at),
                                                "column",
                                                columns.get(at),
                                                "style",
                                                columns.get(at).equals("Verdict") ? row.get(at) : ""))
                                        .toList()))
                        .toList());
        if (chart != null) {
            model.put(
                    "chart",
                    Map.of(
                            "svg",
                            chart.svg(),
                            "keys",
                            chart.keys().stream()
                                    .map(key -> Map.of("series", key.series(), "label", key.label()))
                                    .toList()));
        }
        return model;
    }
}
