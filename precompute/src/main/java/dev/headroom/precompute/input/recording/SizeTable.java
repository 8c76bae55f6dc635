package dev.headroom.precompute.input.recording;

import dev.headroom.precompute.input.recording.ReadOptions.Values;
import dev.headroom.precompute.input.table.BadRowException;
import dev.headroom.precompute.input.table.Column;
import dev.headroom.precompute.input.table.Format;
import dev.headroom.precompute.input.table.Interpretation;
import dev.headroom.precompute.input.table.Role;
import dev.headroom.precompute.input.table.Table;
import dev.headroom.precompute.input.table.TableOptions;
import dev.headroom.precompute.input.table.TimeColumn;
import dev.headroom.precompute.input.text.Rows;
import dev.headroom.precompute.input.text.Units;
import dev.headroom.protocol.UserText;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.ObjDoubleConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads a recording from a text file: frames, packets, or the traffic of equal intervals. */
final class SizeTable {
    private static final double MAX_SIZE = 1e12;
    private static final double MAX_COUNTER = 0x1p64;
    private static final int MAHIMAHI_BITS = 1500 * Byte.SIZE;

    /** A listing in coding order can end this many frames from its latest time. */
    private static final int REORDERED_FRAMES = 16;

    private final ReadOptions options;
    private final Bins bins;
    private final Table table;
    private final Streams streams;
    private final Layout layout;
    private final Map<String, String> keys = new LinkedHashMap<>();
    private long rows;

    SizeTable(Path file, ReadOptions options) throws IOException {
        this.options = options;
        bins = new Bins(file, options);
        table = new Table(file, false, options.tableOrNone(), options::spelled);
        if (table.sample().stream().noneMatch(Table::hasValue)) {
            throw bins.error("it has no rows of numbers, and is not a capture");
        }
        streams = new Streams(table, options.flow());
        layout = Layout.of(table, options);
        keepOptions();
    }

    Recording read(Consumer<String> warnings) throws IOException {
        TimeColumn times = layout.times();
        Recording recording = switch (layout.values()) {
            case MAHIMAHI -> mahimahi();
            case RATES, COUNTER -> polled(times);
            case SIZES -> times == null ? frames(null) : timed(times);
        };
        Interpretation reading = table.reading();
        reading.notes().forEach(warnings);
        return recording.as(reading, rows);
    }

    private Recording timed(TimeColumn times) throws IOException {
        double[] sample = Layout.sampleTimes(table, times);
        Spacing spacing = Spacing.of(sample);
        Double rate = options.framesPerSecond();
        boolean even = spacing.isEven() && table.format().content() != Format.Content.PACKETS;
        if (layout.video()
                ? rate != null || !times.hasUnit() || sample.length < 2 || spacing.isRoughlyEven()
                : rate != null && even && Math.abs(rate * spacing.step() - 1) < 0.02) {
            return frames(times);
        }
        refuseGapsAsTimes(times, sample);
        useTimes(times);
        double unitBits = unitBits(couldOnlyBeSizes(spacing));
        if (even && rate == null && options.intervalSeconds() == null) {

            Series series = series(times);
            if (series.isEven()) {
                return steps("intervals", series.ofSizes(), unitBits);
            }
        }
        return list(times, unitBits);
    }

    /** Wireshark can show the time since the packet before, and still calls the column "Time". */
    private void refuseGapsAsTimes(TimeColumn times, double[] sample) {
        long falls = IntStream.range(1, sample.length)
                .filter(row -> sample[row] < sample[row - 1])
                .count();
        Column first = table.roles().columns().get(0);
        boolean inOrder = !table.hasHeader() || (table.format().content() == Format.Content.PACKETS && first.rises());
        if (inOrder
                && !layout.video()
                && !times.column().rises()
                && falls > 2
                && falls * 4 > sample.length
                && falls * 4 < 3L * sample.length) {
            throw table.error("the times in " + times.column() + " go up and down; head it \"delta [s]\" if each is"
                    + " the time since the row before, or sort the rows by it");
        }
    }

    private Recording list(TimeColumn times, double unitBits) throws IOException {
        Clock clock = new Clock(times);
        if (layout.video()) {
            table.note("its frames are not evenly spaced: their rate varies, or it mixes several streams");
        }
        forEach((row, size) -> bins.addAt(clock.seconds(row), unitBits * size));
        return bins.binned(
                "a list of " + (clock.hasGaps() ? "gaps" : "times") + " and sizes",
                keys,
                clock.endSeconds(),
                List.of());
    }

    private Recording mahimahi() throws IOException {
        table.use(Role.TIME, layout.size(), "ms");
        forEach((row, millis) -> bins.addAt(millis / 1e3, MAHIMAHI_BITS));
        return bins.binned("packets of 1500 bytes", keys, Double.NEGATIVE_INFINITY, List.of());
    }

    private Recording polled(@Nullable TimeColumn times) throws IOException {
        double unitBits = unitBits(false);
        Series series;
        if (times != null) {
            refuseInterval();
            useTimes(times);
            series = series(times);
        } else {
            Double interval = options.intervalSeconds();
            if (interval == null) {
                throw table.error("it has no times; give the time between rows with " + table.option("interval", "TIME")
                        + ", or " + table.option(Role.TIME.option(), "COLUMN"));
            }
            keys.put("interval", BigDecimal.valueOf(interval).toPlainString() + " s");
            series = new Series(table);
            forEach((row, value) -> series.add(series.rows() * interval, value));
        }
        return layout.values() == Values.RATES
                ? steps("rates over intervals", series.ofRates(), unitBits)
                : steps(
                        "a counter read at intervals",
                        series.ofCounter(!layout.size().heading().has("\\bhc")),
                        unitBits);
    }

    private Series series(TimeColumn times) throws IOException {
        Series series = new Series(table);
        Clock clock = new Clock(times);
        forEach((row, value) -> series.add(clock.seconds(row), value));
        return series;
    }

    private Recording steps(String what, Series.Steps steps, double unitBits) {
        Arrays.stream(steps.amounts()).forEach(amount -> bins.addFrame(unitBits * amount));
        return bins.frames(what + " of " + UserText.number(steps.seconds()) + " s", keys, 1 / steps.seconds());
    }

    /** Frames stay in file order, which is the order of sending. Their times only give the rate. */
    private Recording frames(@Nullable TimeColumn times) throws IOException {
        refuseInterval();
        double unitBits = unitBits(false);
        TimeColumn known = times != null && times.hasUnit() ? times : null;
        double rate = options.framesPerSecond() != null ? options.framesPerSecond() : sampleRate(known);
        Clock clock = known == null ? null : new Clock(known);
        DoubleSummaryStatistics seen = new DoubleSummaryStatistics();
        forEach((row, size) -> {
            bins.addFrame(unitBits * size);
            if (clock != null) {
                clock.secondsIfAny(row).ifPresent(seen);
            }
        });
        double span = seen.getMax() - seen.getMin();
        if (span > 0
                && Math.abs(span * rate - (rows - 1)) > REORDERED_FRAMES + rows / 100.0 + (rows - seen.getCount())) {
            double mean = rounded((rows - 1) / span);
            table.note("its times give a mean of " + UserText.number(mean) + " frames a second, and not "
                    + UserText.number(rate)
                    + (options.framesPerSecond() == null ? " as at its start; the mean is used" : ""));
            rate = options.framesPerSecond() == null ? mean : rate;
        }
        keys.put("frame-rate", BigDecimal.valueOf(rate).stripTrailingZeros().toPlainString());
        return bins.frames(UserText.number(rate) + " frames a second", keys, rate);
    }

    /** The earlier half of the sample has no frames missing, whatever the coding order. */
    private double sampleRate(@Nullable TimeColumn times) {
        double[] sorted = times == null
                ? new double[0]
                : Spacing.of(Layout.sampleTimes(table, times)).times();
        if (times == null || sorted.length < 2) {
            throw bins.error("it does not say how many frames it has a second; give " + table.option("frame-rate", "N")
                    + (layout.times() == null && table.roles().columns().size() > 1
                            ? ", or " + table.option(Role.TIME.option(), "COLUMN")
                            : ""));
        }
        times.report();
        int steps = Math.max(1, (sorted.length - 1) / 2);
        return rounded(steps / (sorted[steps] - sorted[0]));
    }

    private double rounded(double rate) {
        if (!(rate >= 1e-9 && rate <= 1e9)) {
            throw bins.error("its times give no usable frame rate; give " + table.option("frame-rate", "N"));
        }
        return new BigDecimal(rate, new MathContext(5)).doubleValue();
    }

    private void forEach(ObjDoubleConsumer<Rows.Row> handler) throws IOException {
        double most = layout.values() == Values.COUNTER ? MAX_COUNTER : MAX_SIZE;
        rows = 0;
        table.forEach(layout.times() == null ? null : layout.times().column(), row -> {
            if (streams.keeps(row)) {
                String text = layout.size().text(row);
                double value = table.number(row, text).orElse(-1);
                if (value < 0 || value > most) {
                    throw new BadRowException(layout.size() + " needs a number from 0 to " + UserText.number(most)
                            + ", got " + UserText.quote(text));
                }
                handler.accept(row, value);
                rows++;
            }
        });
        if (rows == 0) {
            throw table.empty("it has no good rows");
        }
    }

    private void useTimes(TimeColumn times) {
        times.report();
        if (!times.hasUnit()) {
            table.note(
                    "its times have no unit, and are taken as seconds; if they are not, name the unit in a header such as \"time [ms]\"");
        }
    }

    private void refuseInterval() {
        if (options.intervalSeconds() != null) {
            throw bins.error("\"" + options.spelled("interval").strip()
                    + "\" does not apply to this kind of recording; remove it");
        }
    }

    /** A monitor's "value" every minute is as likely a rate. */
    private boolean couldOnlyBeSizes(Spacing spacing) {
        Column size = layout.size();
        return Role.SIZE.isSuggestedBy(size.heading())
                || spacing.step() < Spacing.POLLED_SECONDS
                || (!table.hasHeader()
                        && Arrays.stream(size.numbers()).allMatch(bytes -> bytes * Byte.SIZE <= Bins.JUMBO_BITS));
    }

    /** {@code bytesAreUsual} lets a file without a unit pass with a note. */
    private double unitBits(boolean bytesAreUsual) {
        double stated = layout.size().heading().unitBits() != 0
                ? layout.size().heading().unitBits()
                : table.format().unitBits();
        double unitBits = options.unitBits() != null ? options.unitBits() : stated;
        boolean rates = layout.values() == Values.RATES;
        if (stated != 0 && unitBits != stated) {
            throw bins.error(
                    (table.format().unitBits() == stated ? table.format().name() : "its header")
                            + " gives sizes in " + unitName(stated) + ", not " + unitName(unitBits) + "; remove \""
                            + options.spelled("size-unit").strip() + "\", or correct the header");
        }
        if (unitBits == 0 && !bytesAreUsual) {
            throw bins.error("it does not say whether its " + (rates ? "rates" : "sizes") + " are bits or bytes; give "
                    + table.option("size-unit", "bits") + " or " + table.option("size-unit", "bytes")
                    + (layout.values() != Values.SIZES || layout.video() || layout.times() == null
                            ? ""
                            : ", with " + table.option("values", "rates") + " if " + layout.size() + " has rates"));
        }
        if (unitBits == 0) {
            table.note("its lengths have no unit, and are taken as bytes; " + table.option("size-unit", "bytes")
                    + " or \"bits\" settles that");
            unitBits = Byte.SIZE;
        }
        keys.put("size-unit", unitName(unitBits));
        table.use(
                Role.SIZE,
                layout.size(),
                unitName(unitBits) + (rates ? "/s" : layout.values() == Values.COUNTER ? " so far" : ""));
        return unitBits;
    }

    /** A class needs the same options to read the file the same way. */
    private void keepOptions() {
        TableOptions given = options.tableOrNone();
        given.columns().forEach((role, column) -> keep(role.option(), column));
        keep("stream", options.flow());
        keep("values", options.values());
        keep("decimal", given.decimal());
        keep("date-order", given.dateOrder());
        keep("skip-bad-rows", given.skipBadRows() ? "true" : null);
    }

    private void keep(String key, @Nullable Object value) {
        if (value != null) {
            String text = value instanceof Enum<?> choice ? choice.name().toLowerCase(Locale.ROOT) : value.toString();
            keys.put(key, text.matches("[\\w.]+") ? text : "'" + text.replace("'", "''") + "'");
        }
    }

    private static String unitName(double unitBits) {
        return Stream.of(
                        "bits", "bytes", "cells", "kbit", "kB", "KiB", "Mbit", "MB", "MiB", "Gbit", "GB", "GiB",
                        "Kibit", "Mibit", "Gibit")
                .filter(name -> Units.bits("1 " + name).orElse(0) == unitBits)
                .findFirst()
                .orElse(UserText.number(unitBits) + " bits");
    }
}
