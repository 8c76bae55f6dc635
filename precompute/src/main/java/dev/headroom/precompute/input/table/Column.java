package dev.headroom.precompute.input.table;

import dev.headroom.precompute.input.text.Numerals;
import dev.headroom.precompute.input.text.Rows;
import dev.headroom.protocol.UserText;
import java.util.List;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.function.Predicate;

/**
 * One column, and what its first values show.
 *
 * @param index from 0
 * @param values of the sampled rows that have one
 */
public record Column(int index, Heading heading, List<String> values, Numerals numerals) {
    private static final Set<String> MISSING = Set.of("", "-", "N/A", "n/a", "NA", "NULL", "null", "\\N", "NaN", "nan");

    /** Video frames are sent up to this many places from where they are shown. */
    private static final int REORDERED = 32;

    /** The seconds from 1970 to 1990 and to 2100. */
    private static final double FIRST_EPOCH = 6.3e8;

    private static final double LAST_EPOCH = 4.1e9;

    public static boolean isMissing(String text) {
        return MISSING.contains(text);
    }

    public String text(Rows.Row row) {
        return row.field(index);
    }

    /** Whether over half of the values pass. */
    public boolean mostly(Predicate<String> test) {
        return 2 * values.stream().filter(test).count() > values.size();
    }

    public boolean isNumeric() {
        return mostly(Numerals::isNumber);
    }

    public double[] numbers() {
        return values.stream()
                .map(numerals::peek)
                .flatMapToDouble(OptionalDouble::stream)
                .toArray();
    }

    /** Whether it holds times of day, dates with times, or times since 1970. */
    public boolean holdsMoments() {
        return !holdsDays() && (mostly(Timestamps::hasClock) || epochUnit() != 0);
    }

    /** Whether it holds dates alone. A spreadsheet may have put midnight after each. */
    public boolean holdsDays() {
        return mostly(Timestamps::hasDate)
                && values.stream().noneMatch(text -> Timestamps.hasDate(text) && Timestamps.isPastMidnight(text));
    }

    /** The unit, in seconds, that makes its numbers times since 1970 in our age; 0 if none does. */
    double epochUnit() {
        for (double unit : new double[] {1, 1e-3, 1e-6, 1e-9}) {
            long fitting = values.stream()
                    .filter(text -> Character.isDigit(text.charAt(0)))
                    .mapToDouble(text -> numerals.peek(text).orElse(0) * unit)
                    .filter(seconds -> seconds >= FIRST_EPOCH && seconds <= LAST_EPOCH)
                    .count();
            if (2 * fitting > values.stream().filter(text -> !text.equals("0")).count()) {
                return unit;
            }
        }
        return 0;
    }

    /** Whether its numbers go up as times do, though neighbours may be out of order. */
    public boolean rises() {
        double[] numbers = numbers();
        int lag = Math.max(3, Math.min(REORDERED, numbers.length / 3));
        double highest = Double.NEGATIVE_INFINITY;
        int falls = 0;
        for (int row = lag; row < numbers.length; row++) {
            highest = Math.max(highest, numbers[row - lag]);
            falls += numbers[row] < highest ? 1 : 0;
        }
        return isNumeric()
                && numbers.length > 1
                && numbers[numbers.length - 1] > numbers[0]
                && falls <= numbers.length / 10;
    }

    @Override
    public String toString() {
        return "column " + (index + 1) + (heading.text().isEmpty() ? "" : " " + UserText.quote(heading.text()));
    }
}
