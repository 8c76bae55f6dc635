package dev.headroom.precompute.input.config;

import dev.headroom.precompute.input.text.Units;
import dev.headroom.precompute.traffic.Distribution;
import dev.headroom.precompute.traffic.Packets;
import dev.headroom.precompute.traffic.ServiceTime;
import dev.headroom.protocol.UserText;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;

/** Reads distributions: of the cells in a packet, and of service times. */
final class ShapeReader {
    private static final double MAX_SERVICE_RATIO = 50;

    private ShapeReader() {}

    /** A number, or one of {uniform: [a, b]}, {binomial: [n, p]}, {negative-binomial: [mean, cv]} and {table: {…}}. */
    static Distribution cells(Setting setting) {
        if (setting.isSingle()) {
            return Distribution.constant(setting.wholeNumber(1, Packets.MAX_CELLS));
        }
        Setting family = onlyEntry(setting, List.of("constant", "uniform", "binomial", "negative-binomial", "table"));
        String name = family.key().toLowerCase(Locale.ROOT);
        Distribution cells = made(
                family,
                () -> name.equals("table")
                        ? Distribution.table(weights(family))
                        : Distribution.named(
                                name,
                                family.items().stream()
                                        .mapToDouble(ShapeReader::number)
                                        .toArray()));
        if (cells.mean() == 0 || cells.max() > Packets.MAX_CELLS) {
            throw family.error("packets need some size above 0 and none above " + Packets.MAX_CELLS
                    + " cells; these reach " + cells.max());
        }
        return cells;
    }

    /** In cell times: constant, exponential, {erlang: stages} or {table: {time: weight, …}}. */
    static ServiceTime serviceTime(Setting setting) {
        if (setting.isSingle()) {
            return setting.choice(List.of("constant", "exponential")).equals("constant")
                    ? ServiceTime.Tabulated.constant(1)
                    : new ServiceTime.Erlang(1, 1);
        }
        Setting family = onlyEntry(setting, List.of("erlang", "table"));
        if (family.key().equalsIgnoreCase("erlang")) {
            return new ServiceTime.Erlang(family.wholeNumber(1, ServiceTime.Erlang.MAX_STAGES), 1);
        }
        ServiceTime.Tabulated table = made(family, () -> ServiceTime.Tabulated.of(weights(family)));
        if (table.mean() < 1 || Arrays.stream(table.times()).max().orElseThrow() > MAX_SERVICE_RATIO) {
            throw family.error("service times are in cell times: their mean must be at least 1, and none above 50");
        }
        return table;
    }

    private static Setting onlyEntry(Setting setting, List<String> families) {
        Section section = setting.section();
        section.allowOnly(families);
        if (section.entries().size() != 1) {
            throw setting.needs("exactly one of " + String.join(", ", families));
        }
        return section.entries().get(0);
    }

    private static Map<Double, Double> weights(Setting table) {
        Map<Double, Double> weights = new TreeMap<>();
        for (Setting row : table.section().entries()) {
            double value = Units.number(row.key())
                    .orElseThrow(() -> row.error("a table's keys are numbers, got " + UserText.quote(row.key())));
            if (weights.put(value, number(row)) != null) {
                throw row.error(UserText.quote(row.key()) + " is in the table twice; remove one");
            }
        }
        return weights;
    }

    private static double number(Setting setting) {
        return setting.number(Double::isFinite, "a number");
    }

    private static <T> T made(Setting setting, Supplier<T> maker) {
        try {
            return maker.get();
        } catch (IllegalArgumentException e) {
            throw setting.needs(String.valueOf(e.getMessage()));
        }
    }
}
