package dev.headroom.precompute.queueing.policed;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.headroom.precompute.queueing.search.Search;
import dev.headroom.protocol.table.BurstTable;
import dev.headroom.protocol.table.ContractGrid;
import dev.headroom.protocol.table.Envelope;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class WorstBurstsTest {
    private static final int TICKS = 6000;
    private static final int WINDOW_TICKS = 100;
    private static final int COLUMNS = 14;

    /** The grid's cumulants are read back from its weights, which are all but in proportion to them under a huge allowance. */
    private static double[] cumulants(Envelope envelope, double firstTwist, BurstTable table) {
        double[] allowances = new double[ContractGrid.COLUMNS];
        Arrays.fill(allowances, 1000);
        ContractGrid grid = new ContractGrid(new double[] {1}, new double[] {firstTwist}, allowances, table, 0);
        long[] weights = grid.weigh(envelope);
        return IntStream.range(0, COLUMNS)
                .mapToDouble(column -> Search.lastPassing(
                        0, 999, cumulant -> grid.weight(column, cumulant, 0, 0, Math.log(1e4)) <= weights[column]))
                .toArray();
    }

    /** The cumulant of the cells in a window of 1 s, for a source that repeats these cells in each tick. */
    private static double cumulant(double[] cells, double twist) {
        double[] sums = new double[2 * cells.length + WINDOW_TICKS];
        Arrays.setAll(sums, tick -> tick == 0 ? 0 : sums[tick - 1] + cells[tick % cells.length]);
        return Math.log(IntStream.range(0, cells.length)
                .mapToDouble(tick -> Math.exp(twist * (sums[tick + WINDOW_TICKS] - sums[tick])))
                .average()
                .orElseThrow());
    }

    /** Bursts, holds and silences of lengths that are drawn once, with holds at any level of the bucket, and a clump or none. */
    private static double[] pattern(double peak, double depth, double clump, SplittableRandom random) {
        double mean = 1e4 / WINDOW_TICKS;
        int[] lengths = random.ints(4L * random.nextInt(1, 4), 0, 4)
                .map(kind -> kind == 0 ? 0 : kind == 1 ? TICKS : random.nextInt(2 * WINDOW_TICKS))
                .toArray();
        DoubleStream.Builder cells = DoubleStream.builder();
        double lead = 0;
        double early = 0;
        for (int phase = 0; phase <= lengths.length; phase++) {
            boolean last = phase == lengths.length;
            int ticks = last ? Integer.MAX_VALUE : phase % 2 == 1 ? lengths[phase] % TICKS : lengths[phase];
            for (int tick = 0; tick < ticks; tick++) {
                double most = Math.min(mean + depth - lead, peak / WINDOW_TICKS + clump - early);
                double sent = phase % 2 == 1 ? mean : phase % 4 == 0 && !last ? most : Math.max(0, mean - lead);
                if (phase % 2 == 0 && Math.abs(sent - mean) < 1e-9) {
                    break;
                }
                lead += sent - mean;
                early = Math.max(0, early + sent - peak / WINDOW_TICKS);
                cells.add(sent);
            }
        }
        IntStream.range(0, (int) Math.ceil(early / (peak - 1e4) * WINDOW_TICKS) + 1)
                .forEach(tick -> cells.add(mean));
        return cells.build().toArray();
    }

    /** The table is a search, not a bound, so this allows 3% of what a pattern has above its mean. */
    @Property(tries = 150, seed = "1")
    void noRandomPatternThatPassesThePolicerBeatsTheTable(@ForAll long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        double peak = 1e4 * (1 + Math.exp(random.nextDouble(-1.5, 3)));
        double mbs = peak * Math.exp(random.nextDouble(-2, 1));
        double cdvt = random.nextBoolean() ? 0 : random.nextDouble(0.3) * mbs / peak;
        double depth = cdvt * 1e4 + (mbs - 1) * (1 - 1e4 / peak);
        double firstTwist = 0.2 / Math.min(depth + 1e4, peak * (1 + cdvt));
        double[] tabled = cumulants(new Envelope().ofContract(peak, 1e4, mbs, cdvt, 1), firstTwist, WorstBursts.TABLE);
        for (int tried = 0; tried < 40; tried++) {
            double[] cells = pattern(peak, depth, cdvt * peak, random);
            for (int column = 0; column < COLUMNS; column += 3) {
                double twist = ContractGrid.twist(firstTwist, column);
                assertThat(cumulant(cells, twist) - 1e4 * twist).isLessThan(1.03 * (tabled[column] - 1e4 * twist));
            }
        }
    }

    /** A window as long as a rare burst holds a uniform share of it. */
    @Test
    void aRareBurstHasItsExactMomentWhereTheBoundIsFarAbove() {
        Envelope envelope = new Envelope().ofContract(1e7, 1e4, 1e7, 0, 1);
        double exact = Math.log1p(2e-3 * (Math.expm1(8) / 8 - 1));
        assertThat(cumulants(envelope, 1e-7, WorstBursts.TABLE)[6]).isCloseTo(exact, withinPercentage(3));
        assertThat(cumulants(envelope, 1e-7, BurstTable.NONE)[6]).isGreaterThan(2 * exact);
    }
}
