package dev.headroom.protocol.table;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * A grid whose weights can be worked out for any contract, by precompute and by the engine alike. This is the one
 * queueing formula that a controller knows: a source with mean r · t that sends at most Â has a cumulant of at most ln(1
 * + (r · t / Â)(exp(s · Â) − 1)).
 *
 * @param windows row k stands for all times from {@code windows[k]} to the next one, or for ever
 * @param firstTwists each row's smallest s, for a cell; each column has √2 times that of the one before
 * @param allowances for each cell, row by row: what the sum of cumulants less ln(mean cells a second) may reach
 */
public record ContractGrid(double[] windows, double[] firstTwists, double[] allowances) {
    public static final int COLUMNS = 24;
    private static final int MAX_ROWS = 64;

    /** The limit of every cell, while no call has a target of its own. */
    public static final long LIMIT = 1L << 33;

    private static final double ROOT_TWO = Math.sqrt(2);

    /** Past this exponent, exp(x) − 1 is as good as exp(x). */
    private static final double LARGE = 40;

    private static final double SMALL = 0.01;
    private static final long ONE_BITS = Double.doubleToRawLongBits(1);
    private static final int MANTISSA_BITS = 52;
    private static final double LOG_TWO = StrictMath.log(2);
    private static final double LOG_PER_BIT = LOG_TWO / (1L << MANTISSA_BITS);

    /** The most by which {@link #logBelow} falls short. */
    private static final double LOG_SLACK = 0.06;

    private static final int TABLE_BITS = 7;
    private static final double[] INVERSES = IntStream.range(0, 1 << TABLE_BITS)
            .mapToDouble(entry -> 1 / (1 + Math.scalb((double) entry, -TABLE_BITS)))
            .toArray();
    private static final double[] LOGS =
            Arrays.stream(INVERSES).map(inverse -> -StrictMath.log(inverse)).toArray();

    public ContractGrid {
        if (windows.length > MAX_ROWS
                || firstTwists.length != windows.length
                || allowances.length != windows.length * COLUMNS) {
            throw new IllegalArgumentException("a contract grid's sizes do not match");
        }
    }

    public static double twist(double first, int column) {
        return Math.scalb(column % 2 == 0 ? first : first * ROOT_TWO, column / 2);
    }

    public int cells() {
        return allowances.length;
    }

    /** Fills in the weight of one call in each cell. The arithmetic is strict, so a release gets the same weights. */
    public void weigh(Envelope envelope, long[] weights) {
        double logMean = StrictMath.log(envelope.sustained());
        for (int row = 0; row < windows.length; row++) {
            double most = envelope.mostCells(windows[row]);
            if (row + 1 < windows.length) {
                most = Math.min(most, envelope.mostWholeCells(windows[row + 1]));
            }
            double chance = Math.min(1, envelope.sustained() * windows[row] / most);
            // A little is added for the e^−x that the large cells leave out.
            double logChance = logAbove(chance * 0x1p60 + 0x1p3) - 60 * LOG_TWO;
            for (int start = 0; start < 2; start++) {
                double exponent = twist(firstTwists[row], start) * most;
                double growth = exponent < SMALL
                        ? exponent * (1 + exponent * (0.5 + exponent * 0.1672))
                        : StrictMath.exp(exponent) - 1;
                // Every second column doubles the exponent, so one exponential serves them all.
                for (int cell = row * COLUMNS + start; cell < (row + 1) * COLUMNS; cell += 2) {
                    double cumulant = exponent > LARGE ? exponent + logChance : logAbove(chance * growth);
                    weights[cell] = weight(cell, cumulant, logMean);
                    growth *= growth + 2;
                    exponent *= 2;
                }
            }
        }
    }

    /** The weight of a call with this cumulant and mean: the limit over the largest n with n·Λ − ln(n·mean) ≤ allowance. */
    public long weight(int cell, double cumulant, double logMeanCellsPerSecond) {
        double level = allowances[cell] + logMeanCellsPerSecond - logBelow(cumulant) - LOG_SLACK;
        double share = level > 1 ? cumulant / (level + logBelow(level)) : 2;
        return share <= 1 ? (long) (share * LIMIT) + 1 : LIMIT + 1;
    }

    /**
     * A cell's limit at a {@link Strictness}. Calls that fill a share σ of it have cumulants of at most σ(A − ln σ) in all, with A
     * the allowance at a mean rate of the whole capacity. That is at least (1 − σ)(A − 1) below A.
     */
    public long limit(int cell, int strictness, double logCapacityCells) {
        if (strictness == 0) {
            return LIMIT;
        }
        double room = allowances[cell] + logCapacityCells - 1;
        return room > strictness * Strictness.STEP ? (long) (LIMIT * (1 - strictness * Strictness.STEP / room)) : 0;
    }

    /** At least ln(1 + x), and within 3e-7 of it in proportion: a short series from the nearest table entry below. */
    private static double logAbove(double x) {
        if (x < SMALL) {
            return series(x);
        }
        long bits = Double.doubleToRawLongBits(1 + x);
        int entry = (int) (bits >>> (MANTISSA_BITS - TABLE_BITS)) & (LOGS.length - 1);
        double mantissa = Double.longBitsToDouble((bits & ((1L << MANTISSA_BITS) - 1)) | ONE_BITS);
        return Math.getExponent(1 + x) * LOG_TWO + LOGS[entry] + series(mantissa * INVERSES[entry] - 1);
    }

    private static double series(double x) {
        return x * (1 - x * (0.5 - x * (1.0 / 3)));
    }

    /** At most ln x, and close to it: a double's bits are its logarithm, linear between powers of two. */
    private static double logBelow(double x) {
        return (double) (Double.doubleToRawLongBits(x) - ONE_BITS) * LOG_PER_BIT;
    }
}
