package dev.headroom.protocol.table;

import java.util.Arrays;
import java.util.stream.IntStream;

/** Quick logarithms and exponentials that err to a known side, and give the same bits on every machine. */
final class Logs {
    /** The most by which {@link #below} falls short. */
    static final double SLACK = 0.06;

    private static final double SMALL = 0.01;
    private static final long ONE_BITS = Double.doubleToRawLongBits(1);
    private static final int MANTISSA_BITS = 52;
    private static final double LOG_TWO = StrictMath.log(2);
    private static final double LOG_PER_BIT = LOG_TWO / (1L << MANTISSA_BITS);
    private static final int TABLE_BITS = 7;
    private static final double[] INVERSES = IntStream.range(0, 1 << TABLE_BITS)
            .mapToDouble(entry -> 1 / (1 + Math.scalb((double) entry, -TABLE_BITS)))
            .toArray();
    private static final double[] LOGS =
            Arrays.stream(INVERSES).map(inverse -> -StrictMath.log(inverse)).toArray();

    private Logs() {}

    /** At least ln x, and within 1e-9 of it: a short series from the nearest table entry below. */
    static double above(double x) {
        long bits = Double.doubleToRawLongBits(x);
        int entry = (int) (bits >>> (MANTISSA_BITS - TABLE_BITS)) & (LOGS.length - 1);
        double mantissa = Double.longBitsToDouble((bits & ((1L << MANTISSA_BITS) - 1)) | ONE_BITS);
        return Math.getExponent(x) * LOG_TWO + LOGS[entry] + series(mantissa * INVERSES[entry] - 1);
    }

    /** At least ln(1 + x), and within 3e-7 of it in proportion. */
    static double onePlusAbove(double x) {
        return x < SMALL ? series(x) : above(1 + x);
    }

    /** At most ln x, and close to it: a double's bits are its logarithm, linear between powers of two. */
    static double below(double x) {
        return (double) (Double.doubleToRawLongBits(x) - ONE_BITS) * LOG_PER_BIT;
    }

    /** At least exp(x) − 1, for x of 0 or more. */
    static double growthAbove(double x) {
        int halvings = x < SMALL ? 0 : Math.getExponent(x) + 8;
        double small = x * Double.longBitsToDouble(ONE_BITS - ((long) halvings << MANTISSA_BITS));
        double growth = small * (1 + small * (0.5 + small * 0.1672));
        for (int doubling = 0; doubling < halvings; doubling++) {
            growth *= growth + 2;
        }
        return growth;
    }

    private static double series(double x) {
        return x * (1 - x * (0.5 - x * (1.0 / 3)));
    }
}
