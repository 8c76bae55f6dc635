package dev.headroom.protocol.table;

import java.util.Arrays;

/**
 * A grid on which any traffic contract can be weighed. Precompute and the engine both use this code, so they agree.
 *
 * <p>The weights start from a two-point bound: a source that sends r · t on average in a window t, and at most Â, has a
 * cumulant of at most ln(1 + (r · t / Â)(exp(s · Â) − 1)). A cautious grid stops there. A tight grid also counts on a
 * source that uses its whole rate to send no less than r · t less its bucket, and lowers the bound by a
 * {@link BurstTable}.
 *
 * @param windows of the rows, in seconds. In a cautious grid a row stands for all times up to the next one.
 * @param firstTwists each row's smallest s, per cell sent; each column has √2 times that of the one before
 * @param allowances for each point, row by row: what the sum of cumulants less ln(mean cells a second) may reach
 * @param bursts empty in a cautious grid
 * @param logGain the most that is added to the allowances for bursty calls, whose loss the estimate overstates; 0 in a
 * cautious grid
 */
public record ContractGrid(
        double[] windows, double[] firstTwists, double[] allowances, BurstTable bursts, double logGain) {
    public static final int COLUMNS = 24;
    public static final int MAX_ROWS = 64;

    /** The limit of every point, while no call has a target of its own. */
    public static final long LIMIT = 1L << 33;

    private static final double ROOT_TWO = Math.sqrt(2);

    /** Past this exponent, exp(x) − 1 is as good as exp(x). */
    private static final double LARGE = 40;

    /**
     * From this exponent on, a few calls cause an overflow, so the weight allows for a burst that ends between two
     * rows.
     */
    private static final double FEW_CALLS = 6;

    /**
     * A call gets all of {@link #logGain} once its variance makes up this much of the cumulants. Random links keep
     * their target at 1, the least value tried; this adds a safety factor of 1.5.
     */
    private static final double BURSTY = 1.5;

    /**
     * The most of {@link #logGain} that traffic earns which comes at once: a clump, a packet or a short burst. Each arrival
     * is a new chance to overflow, so the estimate for one window has little to spare. By the Cramér–Lundberg
     * approximation for Poisson batches, such traffic then loses at most 0.63 times the target.
     */
    private static final double AT_ONCE = 0.5;

    /**
     * What comes at once earns no more than its exponent over this. Small batches add up to a Brownian motion, for which
     * the estimate is exact.
     */
    private static final double LUMPY = 2;

    /** A burst starts to count as coming at once where the window is this many times as long. */
    private static final double LONG_BURST = 4;

    /** Room for the figures of one row, so that weighing allocates nothing. */
    static final class Scratch {
        private final double[] shares = new double[BurstTable.EXPONENTS];
        private final double[] cumulants = new double[COLUMNS];
        private final double[] spreads = new double[COLUMNS];
        private final double[] earned = new double[COLUMNS];
        private final double[] levels = new double[COLUMNS];
    }

    public ContractGrid {
        if (!Arrays.stream(windows).allMatch(window -> window >= 0)
                || !Arrays.stream(firstTwists).allMatch(twist -> twist >= 0)) {
            throw new IllegalArgumentException("a grid has a window or a twist that is negative or no number");
        }
        if (windows.length > MAX_ROWS
                || firstTwists.length != windows.length
                || allowances.length != windows.length * COLUMNS) {
            throw new IllegalArgumentException("a contract grid's sizes do not match");
        }
    }

    public static double twist(double first, int column) {
        return Math.scalb(column % 2 == 0 ? first : first * ROOT_TWO, column / 2);
    }

    /** The same points, with other allowances. */
    ContractGrid with(double[] otherAllowances, double otherLogGain) {
        return new ContractGrid(windows, firstTwists, otherAllowances, bursts, otherLogGain);
    }

    public int points() {
        return allowances.length;
    }

    /** The weight of one call at each point. */
    public long[] weigh(Envelope envelope) {
        long[] weights = new long[points()];
        weigh(envelope, weights, new Scratch());
        return weights;
    }

    /** Gives the same integers on every machine and at every call, so a release takes off what the admit added. */
    void weigh(Envelope envelope, long[] weights, Scratch scratch) {
        double logMean = Logs.above(envelope.sustained());
        Arrays.fill(scratch.shares, 1);
        for (int row = 0; row < windows.length; row++) {
            // Short loops, in which the processor works on several columns at once.
            findCumulants(row, envelope, scratch);
            int first = row * COLUMNS;
            for (int column = 0; column < COLUMNS; column++) {
                scratch.levels[column] = level(
                        first + column,
                        scratch.cumulants[column],
                        scratch.spreads[column],
                        scratch.earned[column],
                        logMean);
            }
            for (int column = 0; column < COLUMNS; column++) {
                weights[first + column] = weight(scratch.cumulants[column], scratch.levels[column]);
            }
        }
    }

    /** In this row's window the call sends {@code least} cells, or up to {@code range} more. */
    private void findCumulants(int row, Envelope envelope, Scratch scratch) {
        double[] shares = scratch.shares;
        double mean = envelope.sustained() * windows[row];
        double most = envelope.mostCells(windows[row]);
        double least = 0;
        double corner = 0;
        double overRise = windows[row] / envelope.riseSeconds();
        double clumped = Math.min(1, (1 + envelope.clump()) / (most - mean));
        if (!bursts.isEmpty()) {
            least = Math.max(0, mean - envelope.depth());
            corner = cornerCells(row, envelope);
            bursts.interpolate(overRise, mean / envelope.depth(), clumped, shares);
        }
        most = row + 1 < windows.length ? Math.min(most, envelope.mostWholeCells(windows[row + 1])) : most;
        double range = Math.max(Math.min(1, most), most - least);
        double chance = Math.min(1, (mean - least) / range);
        double lastShare = shares[shares.length - 1];
        // Columns past LARGE use a simpler formula; the second term bounds what that leaves out.
        double logChance = Logs.above(lastShare * chance
                + (lastShare == 1 ? 0x1p-57 : (1 - lastShare) / (1 + Logs.growthAbove(LARGE * (1 - chance)))));
        double firstPlace = BurstTable.place(Logs.above(firstTwists[row] * range));
        double fewCallsTwist = FEW_CALLS / range;
        // The part of the call's variation that builds up over the window earns all of the gain. The rest comes at
        // once.
        double gradual = (1 - clumped) * smaller(LONG_BURST / overRise, 1);
        double earnedByTwist = Math.min(range, envelope.depth()) / LUMPY;
        for (int start = 0; start < 2; start++) {
            double twist = twist(firstTwists[row], start);
            double growth = Logs.growthAbove(Math.min(LARGE, twist * range));
            double meanGrowth = Logs.growthAbove(Math.min(LARGE, twist * range) * chance);
            // Every second column doubles the twist, so one exponential serves them all.
            for (int column = start; column < COLUMNS; column += 2) {
                double cumulant = twist * range + logChance;
                double spread = 0;
                if (twist * range <= LARGE) {
                    double share = BurstTable.at(shares, firstPlace + column);
                    cumulant = Logs.onePlusAbove(share * chance * growth + (1 - share) * meanGrowth);
                    double sending = chance * (1 + growth) / (1 + chance * growth);
                    spread = twist * range * twist * range * sending * (1 - sending) / 2;
                    growth *= growth + 2;
                    meanGrowth *= meanGrowth + 2;
                }
                cumulant += twist * least + (twist > fewCallsTwist ? corner * (twist - fewCallsTwist) : 0);
                scratch.cumulants[column] = cumulant;
                scratch.spreads[column] = smaller(spread, cumulant - twist * mean);
                scratch.earned[column] = gradual + (1 - gradual) * smaller(AT_ONCE, twist * earnedByTwist);
                twist *= 2;
            }
        }
    }

    /** Math.min takes several times as long, for its care of NaN and of negative zero. */
    private static double smaller(double one, double other) {
        return one < other ? one : other;
    }

    /**
     * The envelope has a corner where the longest burst ends. For the two rows on either side of it, returns the cells
     * by which it stands above the straight line between them; for other rows, 0.
     */
    private double cornerCells(int row, Envelope envelope) {
        double corner = envelope.riseSeconds();
        int after = corner < windows[row] ? row : row + 1;
        if (after == 0 || after == windows.length || corner < windows[after - 1] || corner > windows[after]) {
            return 0;
        }
        return (envelope.peak() - envelope.sustained())
                * (corner - windows[after - 1])
                * (windows[after] - corner)
                / (windows[after] - windows[after - 1]);
    }

    /**
     * The weight of a call with this cumulant and mean: the limit over the largest n with n·Λ − ln(n·mean) ≤ allowance.
     *
     * @param spread the part of the cumulant that the call's variance under the twist accounts for. A steady call has none, nor
     * has one that the twist holds at its peak.
     * @param earned the most of the gain that the call may have, from 0 to 1
     */
    public long weight(int point, double cumulant, double spread, double earned, double logMeanCellsPerSecond) {
        return weight(cumulant, level(point, cumulant, spread, earned, logMeanCellsPerSecond));
    }

    private double level(int point, double cumulant, double spread, double earned, double logMean) {
        double level = allowances[point] + logMean - Logs.below(cumulant) - Logs.SLACK;
        double varying = (level + logGain) * spread;
        if (varying <= 0) {
            return level;
        }
        return level + logGain * earned * (varying < cumulant * BURSTY ? varying / (cumulant * BURSTY) : 1);
    }

    private static long weight(double cumulant, double level) {
        double share = level > 1 ? cumulant / (level + Logs.below(level)) : 2;
        return share <= 1 ? (long) (share * LIMIT) + 1 : LIMIT + 1;
    }

    /**
     * A point's limit at a {@link Strictness}. Calls that fill a share σ of it have cumulants of at most σ(A − ln σ) in all, with A
     * the allowance at a mean rate of the whole capacity. That is at least (1 − σ)(A − 1) below A.
     */
    public long limit(int point, int strictness, double logCapacityCells) {
        if (strictness == 0) {
            return LIMIT;
        }
        double room = allowances[point] + logCapacityCells - 1;
        return room > strictness * Strictness.STEP ? (long) (LIMIT * (1 - strictness * Strictness.STEP / room)) : 0;
    }
}
