package dev.headroom.precompute.input.recording;

import dev.headroom.precompute.input.recording.ReadOptions.Values;
import dev.headroom.precompute.input.table.Calendar;
import dev.headroom.precompute.input.table.Column;
import dev.headroom.precompute.input.table.Format;
import dev.headroom.precompute.input.table.Role;
import dev.headroom.precompute.input.table.Roles;
import dev.headroom.precompute.input.table.Table;
import dev.headroom.precompute.input.table.TimeColumn;
import dev.headroom.precompute.input.table.Timestamps;
import dev.headroom.protocol.BadInputException;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Which columns of a recording hold what.
 *
 * @param video whether the file shows that its rows are frames
 */
record Layout(Column size, Values values, @Nullable TimeColumn times, boolean video) {
    /** So many steps up, with none down, are no accident. */
    private static final int GROWING_STEPS = 5;

    static Layout of(Table table, ReadOptions options) throws IOException {
        Roles roles = table.roles();
        boolean pair = roles.columns().size() == 2;
        roles.find(Role.STREAM);
        Optional<Column> named = roles.find(Role.SIZE, Column::isNumeric, any -> false);
        Column time = options.values() == Values.MAHIMAHI ? null : time(table, roles, options, named.isEmpty(), pair);
        Column date =
                time == null || !time.mostly(Timestamps::hasClock) ? null : Calendar.dateColumn(table, roles, time);
        Column size = named.or(() -> sizeByValues(table, roles))
                .orElseThrow(() -> roles.missing(Role.SIZE, Column::isNumeric, ""));
        TimeColumn times = time == null
                ? null
                : new TimeColumn(
                        table,
                        Role.TIME,
                        time,
                        date,
                        new Calendar(
                                table, List.of(time), Stream.ofNullable(date).toList()));
        boolean typed =
                roles.free().stream().anyMatch(column -> column.mostly(text -> text.matches("(?i)[ipb]|idr|pb")));
        boolean video = table.format().content() == Format.Content.FRAMES
                || roles.free().stream()
                        .anyMatch(column -> column.heading().words().equals("frame"))
                || (typed && (table.hasHeader() || time == null || isWhole(time)));
        return new Layout(size, options.values() != null ? options.values() : values(table, size, times), times, video);
    }

    private static @Nullable Column time(
            Table table, Roles roles, ReadOptions options, boolean sizeUnknown, boolean pair) {
        List<Column> likely = likelyTimes(
                roles.free(),
                table.format().content() == Format.Content.UNKNOWN && (sizeUnknown || !table.hasHeader()));
        boolean oneClock = pair
                || likely.stream().skip(1).allMatch(column -> Math.abs(span(column) / span(likely.get(0)) - 1) < 0.25);
        boolean framed = options.framesPerSecond() != null;
        List<Column> shown = roles.free().size() < (sizeUnknown ? 2 : 1) || (framed && !pair)
                ? List.of()
                : likely.stream().limit(oneClock ? 1 : likely.size()).toList();
        // Frames at a stated rate need no times, so a doubt about those does not matter.
        return framed
                        && roles.candidates(Role.TIME, Layout::couldBeTimes, shown::contains)
                                        .size()
                                > 1
                ? null
                : roles.find(Role.TIME, Layout::couldBeTimes, shown::contains).orElse(null);
    }

    /** The columns that go up. Whole numbers may count anything, so those with fractions or clock times come first. */
    private static List<Column> likelyTimes(List<Column> columns, boolean wholeWillDo) {
        List<Column> rising = columns.stream()
                .filter(column -> column.mostly(Timestamps::hasClock) || (column.rises() && !counts(column)))
                .toList();
        List<Column> fine = rising.stream()
                .filter(column -> !column.isNumeric() || !isWhole(column))
                .toList();
        return fine.isEmpty() && wholeWillDo ? rising : fine;
    }

    private static Optional<Column> sizeByValues(Table table, Roles roles) {
        List<Column> numeric = roles.free().stream()
                .filter(column -> (column.isNumeric() || roles.columns().size() == 1)
                        && !column.heading().has("window|\\bwin\\b|port|packets|pkts|pps|error|\\bid\\b|ttl|seq"))
                .toList();
        boolean listing = table.format().content() == Format.Content.FRAMES;
        List<Column> varying = numeric.stream()
                .filter(column -> !column.rises()
                        && Arrays.stream(column.numbers()).anyMatch(number -> number > 1)
                        && (!listing
                                || Arrays.stream(column.numbers()).distinct().count() > 1))
                .toList();
        List<Column> whole = varying.stream().filter(Layout::isWhole).toList();
        List<Column> likely = varying.isEmpty() && !listing
                ? numeric.stream()
                        .filter(column -> numeric.size() == 1 || !counts(column))
                        .toList()
                : whole.isEmpty() || table.hasHeader() ? varying : whole;
        return roles.find(Role.SIZE, any -> false, likely::contains);
    }

    /** Refuses numbers that look like anything but sizes, unless the heading says what they are. */
    private static Values values(Table table, Column size, @Nullable TimeColumn times) {
        if (size.heading().isRate()) {
            return Values.RATES;
        }
        double[] numbers = size.numbers();
        int[] moves = moves(numbers, times != null && isNewestFirst(table, times));
        boolean counterName = size.heading().has("octets|total|\\b[rt]x\\b|sent|recv|received")
                && !size.heading().has("delta");
        if (size.heading().has("counter|cumul") || (counterName && moves[0] > 1 + 3 * moves[1])) {
            return Values.COUNTER;
        }
        boolean grows = moves[0] >= GROWING_STEPS && moves[2] == 0 && 8 * moves[1] <= moves[0];
        double most = Arrays.stream(numbers).max().orElse(0);
        boolean wraps = counterName && most > 0x1p31 && most < 0x1p32;
        if ((grows || wraps) && table.format().content() == Format.Content.UNKNOWN) {
            throw notSizes(table, size, grows, times != null);
        }
        return Values.SIZES;
    }

    private static BadInputException notSizes(Table table, Column size, boolean grows, boolean hasTimes) {
        return table.error("the numbers in " + size
                + (grows ? " only grow, as times or a counter do" : " are as large as those of a 32-bit counter")
                + "; give " + table.option("values", "counter") + " for a running total, "
                + (hasTimes ? "" : table.option("values", "mahimahi") + " for the times in ms of 1,500-byte packets, ")
                + "or " + table.option("values", "sizes"));
    }

    /** How often the numbers rise, how often they fall, and how often they fall by less than a counter that restarts. */
    private static int[] moves(double[] numbers, boolean backward) {
        int[] moves = new int[3];
        for (int row = 1; row < numbers.length; row++) {
            double earlier = numbers[backward ? row : row - 1];
            double later = numbers[backward ? row - 1 : row];
            moves[0] += later > earlier ? 1 : 0;
            moves[1] += later < earlier ? 1 : 0;
            moves[2] += later < earlier && later > earlier / 2 ? 1 : 0;
        }
        return moves;
    }

    /** The times of the sampled rows that have one. */
    static double[] sampleTimes(Table table, TimeColumn times) {
        Clock clock = new Clock(times);
        return table.sample().stream()
                .flatMapToDouble(row -> clock.secondsIfAny(row).stream())
                .toArray();
    }

    private static boolean isNewestFirst(Table table, TimeColumn times) {
        double[] seconds = sampleTimes(table, times);
        return seconds.length > 1 && seconds[0] > seconds[seconds.length - 1];
    }

    private static boolean couldBeTimes(Column column) {
        return Role.TIME.isPlainly(column.heading())
                || column.heading().name().equals("date")
                || column.isNumeric()
                || column.holdsMoments();
    }

    private static boolean isWhole(Column column) {
        return column.mostly(text -> text.chars().allMatch(letter -> letter == '-' || Character.isDigit(letter)))
                || Arrays.stream(column.numbers()).allMatch(number -> number == Math.rint(number) && number > 100);
    }

    /** Whether it numbers the rows. */
    private static boolean counts(Column column) {
        double[] numbers = column.numbers();
        return numbers.length > 1
                && column.values().get(0).matches("[01]")
                && IntStream.range(1, numbers.length).allMatch(row -> numbers[row] == numbers[row - 1] + 1);
    }

    private static double span(Column column) {
        double[] numbers = column.numbers();
        return numbers.length == 0 ? Double.NaN : numbers[numbers.length - 1] - numbers[0];
    }
}
