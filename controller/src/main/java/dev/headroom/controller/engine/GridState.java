package dev.headroom.controller.engine;

import dev.headroom.protocol.table.Rule;
import java.util.Arrays;

/**
 * Evaluates {@link Rule.Grid}. Inside a box only the rows that could fail are watched, each by a running sum for one of
 * its columns. The others are looked at when that one overflows; which column is remembered never changes an answer. The sums
 * are brought up to date only when a bound on their slack no longer shows that all hold.
 */
final class GridState extends RuleState {
    private static final int UNKNOWN = -1;

    /** A bound that says nothing. One that only falls, as in a long run of refusals, stops here. */
    private static final long BELOW_ANY_SLACK = Long.MIN_VALUE / 2;

    private final Rule.Row[] rows;

    /** By row: the column that was best when last looked for. */
    private final int[] columns;

    // By place among the watched rows.
    private final int[] watched;
    private final long[] slack;
    /** Those of the watched rows, one class after another, and so in few cache lines. */
    private final long[] weights;

    // The columns outside these fail throughout the box.
    private final int[] firstColumns;
    private final int[] lastColumns;

    private int watchedCount;

    // By class: its least and its most weight in the watched rows, and the calls that their sums do not have yet.
    private final long[] lightest;
    private final long[] heaviest;
    private final long[] unsummed;

    /** A bit for each class that may have such calls. */
    private long unsummedClasses;

    /** No watched row has less slack than this. */
    private long leastSlack;

    GridState(Rule.Grid rule) {
        super(rule);
        rows = rule.rows().toArray(Rule.Row[]::new);
        columns = new int[rows.length];
        watched = new int[rows.length];
        slack = new long[rows.length];
        weights = new long[rule.classCount() * rows.length];
        firstColumns = new int[rows.length];
        lastColumns = new int[rows.length];
        lightest = new long[rule.classCount()];
        heaviest = new long[rule.classCount()];
        unsummed = new long[rule.classCount()];
    }

    @Override
    boolean holds(int[] mix) {
        for (int row = 0; row < rows.length; row++) {
            if (!rowHolds(row, mix)) {
                return false;
            }
        }
        return true;
    }

    @Override
    InBox focus(int[] floor, int[] mix, int[] ceiling) {
        watchedCount = 0;
        leastSlack = BELOW_ANY_SLACK;
        unsummedClasses = 0;
        Arrays.fill(unsummed, 0);
        Arrays.fill(lightest, Long.MAX_VALUE);
        Arrays.fill(heaviest, 0);
        for (int row = 0; row < rows.length; row++) {
            if (climb(row, ceiling) < 0) {
                if (climb(row, mix) < 0 && !rowHolds(row, floor)) {
                    return InBox.FAILS;
                }
                watched[watchedCount++] = row;
            }
        }
        for (int place = 0; place < watchedCount; place++) {
            int row = watched[place];
            firstColumns[place] = UNKNOWN;
            watch(place, columns[row], rows[row].slack(columns[row], mix));
        }
        return watchedCount == 0 ? InBox.HOLDS : InBox.DEPENDS;
    }

    @Override
    void changed(int classIndex, long change) {
        unsummed[classIndex] += change;
        unsummedClasses |= 1L << classIndex;
        long weight = change > 0 ? heaviest[classIndex] : lightest[classIndex];
        leastSlack = Math.max(BELOW_ANY_SLACK, leastSlack - change * weight);
    }

    @Override
    boolean holdsInBox(int[] floor, int[] mix) {
        return leastSlack >= 0 || holdsBySums(floor, mix);
    }

    private boolean holdsBySums(int[] floor, int[] mix) {
        for (; unsummedClasses != 0; unsummedClasses &= unsummedClasses - 1) {
            int classIndex = Long.numberOfTrailingZeros(unsummedClasses);
            long change = unsummed[classIndex];
            unsummed[classIndex] = 0;
            for (int place = 0, first = classIndex * watchedCount; place < watchedCount; place++) {
                slack[place] -= change * weights[first + place];
            }
        }
        long least = Long.MAX_VALUE;
        for (int place = 0; place < watchedCount; place++) {
            if (slack[place] < 0 && !findColumn(place, floor, mix)) {
                return false;
            }
            least = Math.min(least, slack[place]);
        }
        leastSlack = least;
        return true;
    }

    private boolean findColumn(int place, int[] floor, int[] mix) {
        Rule.Row row = rows[watched[place]];
        if (firstColumns[place] == UNKNOWN) {
            // The row holds at the floor, or the rule would not be followed.
            firstColumns[place] = row.firstHolding(floor);
            int last = row.limits().length - 1;
            while (row.slack(last, floor) < 0) {
                last--;
            }
            lastColumns[place] = last;
        }
        for (int column = firstColumns[place]; column <= lastColumns[place]; column++) {
            long left = row.slack(column, mix);
            if (left >= 0) {
                watch(place, column, left);
                return true;
            }
        }
        return false;
    }

    private void watch(int place, int column, long left) {
        slack[place] = left;
        long[][] byClass = rows[watched[place]].weights();
        for (int classIndex = 0; classIndex < byClass.length; classIndex++) {
            weights[classIndex * watchedCount + place] = byClass[classIndex][column];
            lightest[classIndex] = Math.min(lightest[classIndex], byClass[classIndex][column]);
            heaviest[classIndex] = Math.max(heaviest[classIndex], byClass[classIndex][column]);
        }
    }

    private boolean rowHolds(int row, int[] mix) {
        if (climb(row, mix) >= 0) {
            return true;
        }
        int holding = rows[row].firstHolding(mix);
        columns[row] = holding == Rule.Row.NONE ? columns[row] : holding;
        return holding != Rule.Row.NONE;
    }

    /** Moves a row's column to better neighbours until one holds, and returns its slack. It may miss one that does. */
    private long climb(int row, int[] mix) {
        long best = rows[row].slack(columns[row], mix);
        for (int step = -1; step <= 1; step += 2) {
            for (int next = columns[row] + step;
                    best < 0 && next >= 0 && next < rows[row].limits().length;
                    next += step) {
                long left = rows[row].slack(next, mix);
                if (left <= best) {
                    break;
                }
                best = left;
                columns[row] = next;
            }
        }
        return best;
    }
}
