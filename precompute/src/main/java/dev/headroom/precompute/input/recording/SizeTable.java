package dev.headroom.precompute.input.recording;

import dev.headroom.precompute.input.text.Rows;
import dev.headroom.precompute.input.text.Units;
import dev.headroom.protocol.UserText;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Reads a frame-size trace or a packet list from a text file. */
final class SizeTable {
    private static final double MAX_SIZE = 1e12;
    private static final double MAX_TIME = 1e19;

    private final ReadOptions options;
    private final Consumer<String> warnings;
    private final Rows rows;
    private final Bins bins;
    private final Layout layout;
    private final Map<String, String> keys = new LinkedHashMap<>();
    private double elapsed;

    SizeTable(Path file, ReadOptions options, Consumer<String> warnings) throws IOException {
        this.options = options;
        this.warnings = warnings;
        bins = new Bins(file, options);
        rows = new Rows(file, options.decimal(), options.spelled("decimal"));
        layout = Layout.of(rows, options, bins::error);
    }

    Recording read() throws IOException {
        boolean frames = layout.kind() == Layout.Kind.FRAMES;
        if (options.flow() != null || (frames && options.intervalSeconds() != null)) {
            throw bins.error("\""
                    + options.spelled(options.flow() != null ? "flow" : "interval")
                            .strip() + "\" does not apply to this kind of recording; remove it");
        }
        double unitBits = unitBits();
        double framesPerSecond = frames ? framesPerSecond() : 0;
        if (!frames && layout.unitSeconds() == 0) {
            warnings.accept(
                    "its times have no unit, and are taken as seconds; if they are not, name the unit in a header such as \"time [ms]\"");
        }
        if (options.column() != null) {
            keys.put("column", options.column().toString());
        }
        rows.forEach(row -> {
            if (row.line() >= layout.firstLine() && !row.isComment()) {
                add(row, unitBits);
            }
        });
        String sizes = "sizes in column " + (layout.sizeColumn() + 1) + ", in " + keys.get("size-unit");
        return frames
                ? bins.frames(UserText.number(framesPerSecond) + " frames a second, " + sizes, keys, framesPerSecond)
                : bins.binned(
                        "a list of " + (layout.kind() == Layout.Kind.GAPS ? "gaps" : "times") + " and " + sizes,
                        keys,
                        layout.kind() == Layout.Kind.GAPS ? elapsed : Double.NEGATIVE_INFINITY,
                        List.of());
    }

    private void add(Rows.Row row, double unitBits) {
        List<String> fields = Layout.fields(rows, row);
        if (fields.size() != layout.columns() || layout.sizeColumn() >= fields.size()) {
            throw rows.error(
                    row,
                    "expected " + Math.max(layout.columns(), layout.sizeColumn() + 1) + " columns, got " + row.shown()
                            + "; correct the row, or start it with #");
        }
        double bits = unitBits * number(row, fields.get(layout.sizeColumn()), "size", MAX_SIZE);
        if (layout.kind() == Layout.Kind.FRAMES) {
            bins.addFrame(bits);
            return;
        }
        double seconds = number(row, fields.get(layout.timeColumn()), "time", MAX_TIME)
                * (layout.unitSeconds() == 0 ? 1 : layout.unitSeconds());
        bins.addAt(layout.kind() == Layout.Kind.GAPS ? elapsed : seconds, bits);
        elapsed += seconds;
    }

    private double number(Rows.Row row, String text, String what, double most) {
        double value = rows.number(row, text).orElse(-1);
        if (value < 0 || value > most) {
            throw rows.error(
                    row,
                    "a " + what + " is a number from 0 to " + UserText.number(most) + ", got " + UserText.quote(text)
                            + "; correct the row, or start it with #");
        }
        return value;
    }

    private double unitBits() {
        double unitBits = options.unitBits() != null ? options.unitBits() : layout.unitBits();
        if (layout.unitBits() != 0 && unitBits != layout.unitBits()) {
            throw bins.error("its header gives sizes in " + unitName(layout.unitBits()) + ", not " + unitName(unitBits)
                    + "; remove \"" + options.spelled("size-unit").strip() + "\", or correct the header");
        }
        if (unitBits == 0 && layout.kind() == Layout.Kind.FRAMES) {
            throw bins.error("it does not say whether its sizes are bits or bytes; give \""
                    + options.spelled("size-unit") + "bits\" or \"" + options.spelled("size-unit") + "bytes\"");
        }
        if (unitBits == 0) {
            warnings.accept("its lengths have no unit, and are taken as bytes; \"" + options.spelled("size-unit")
                    + "bytes\" or \"bits\" settles that");
            unitBits = Byte.SIZE;
        }
        keys.put("size-unit", unitName(unitBits));
        return unitBits;
    }

    /** Frames are in coding order, so the step is the least difference between their times, once sorted. */
    private double framesPerSecond() {
        double rate = options.framesPerSecond() != null ? options.framesPerSecond() : 0;
        if (rate == 0 && layout.timeColumn() >= 0 && layout.unitSeconds() != 0) {
            double[] times = rows.sample().stream()
                    .filter(row -> row.line() >= layout.firstLine()
                            && !row.isComment()
                            && Layout.fields(rows, row).size() == layout.columns())
                    .mapToDouble(
                            row -> number(row, Layout.fields(rows, row).get(layout.timeColumn()), "time", MAX_TIME))
                    .sorted()
                    .distinct()
                    .toArray();
            int steps = Math.max(1, (times.length - 1) / 2);
            rate = times.length < 2
                    ? 0
                    : new BigDecimal(steps / ((times[steps] - times[0]) * layout.unitSeconds()), new MathContext(5))
                            .doubleValue();
        }
        if (rate == 0) {
            throw bins.error(
                    "it does not say how many frames it has a second; give \"" + options.spelled("frame-rate") + "N\"");
        }
        keys.put("frame-rate", BigDecimal.valueOf(rate).stripTrailingZeros().toPlainString());
        return rate;
    }

    private static String unitName(double unitBits) {
        return Stream.of("bits", "bytes", "cells", "kbit", "kB", "KiB", "Mbit", "MB")
                .filter(name -> Units.bits("1 " + name).orElse(0) == unitBits)
                .findFirst()
                .orElse(UserText.number(unitBits) + " bits");
    }
}
