package dev.headroom.controller.engine;

import dev.headroom.protocol.table.Rule;

/**
 * Evaluates {@link Rule.Grid}. Inside a box only the rows that could fail are watched, each by a running sum for one of
 * its columns. The others are looked at when that one overflows; which column is remembered never changes an answer.
 */
final class GridState extends RuleState {
    private static final int UNKNOWN = -1;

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

    /** Negative if any slack may be. */
    private long signs;

    GridState(Rule.Grid rule) {
        super(rule);
        rows = rule.rows().toArray(Rule.Row[]::new);
        columns = new int[rows.length];
        watched = new int[rows.length];
        slack = new long[rows.length];
        weights = new long[rule.classCount() * rows.length];
        firstColumns = new int[rows.length];
        lastColumns = new int[rows.length];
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
        signs = -1;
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
        int first = classIndex * watchedCount;
        long all = 0;
        for (int place = 0; place < watchedCount; place++) {
            slack[place] -= change * weights[first + place];
            all |= slack[place];
        }
        signs = all;
    }

    @Override
    boolean holdsInBox(int[] floor, int[] mix) {
        for (int place = 0; signs < 0 && place < watchedCount; place++) {
            if (slack[place] < 0 && !findColumn(place, floor, mix)) {
                return false;
            }
        }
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
