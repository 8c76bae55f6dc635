package dev.headroom.protocol.table;

import java.util.List;

/** Something a table says about how it was made. For people only: no decision depends on it. */
public sealed interface Detail {
    String name();

    record Text(String name, String value) implements Detail {}

    record Figure(String name, double value) implements Detail {}

    /** Rows of numbers under named columns. */
    record Sheet(String name, List<String> columns, List<double[]> rows) implements Detail {}
}
