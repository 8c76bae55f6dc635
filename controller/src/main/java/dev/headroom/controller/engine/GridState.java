package dev.headroom.controller.engine;

import dev.headroom.protocol.table.Rule;
import java.util.Arrays;

/**
 * Evaluates {@link Rule.Grid}. Each row keeps a running sum for just the column that last satisfied it, so the usual
 * change is one pass over a short array. The other columns are looked at only when that one overflows; which column is
 * remembered never changes an answer.
 */
final class GridState extends RuleState {
    private final Rule.Row[] rows;

    /** {@code [class][row]}: the weights of each row's remembered column. */
    private final long[][] weights;

    /** Limit minus sum, for each row's remembered column. */
    private final long[] slack;

    private final long[] columnSlack;

    GridState(Rule.Grid rule) {
        rows = rule.rows().toArray(Rule.Row[]::new);
        weights = new long[rule.classCount()][rows.length];
        slack = new long[rows.length];
        columnSlack = new long
                [Arrays.stream(rows).mapToInt(row -> row.limits().length).max().orElseThrow()];
        for (int row = 0; row < rows.length; row++) {
            remember(row, 0, rows[row].limits()[0]);
        }
    }

    @Override
    void changed(int slot, long change) {
        long[] ofClass = weights[slot];
        for (int row = 0; row < slack.length; row++) {
            slack[row] -= change * ofClass[row];
        }
    }

    @Override
    boolean holds(int[] calls, int totalCalls) {
        for (int row = 0; row < slack.length; row++) {
            if (slack[row] < 0 && !findColumn(row, calls)) {
                return false;
            }
        }
        return true;
    }

    private boolean findColumn(int row, int[] calls) {
        long[] limits = rows[row].limits();
        System.arraycopy(limits, 0, columnSlack, 0, limits.length);
        for (int slot = 0; slot < calls.length; slot++) {
            long count = calls[slot];
            if (count != 0) {
                long[] ofClass = rows[row].weights()[slot];
                for (int column = 0; column < ofClass.length; column++) {
                    columnSlack[column] -= count * ofClass[column];
                }
            }
        }
        int best = 0;
        for (int column = 1; column < limits.length; column++) {
            if (columnSlack[column] > columnSlack[best]) {
                best = column;
            }
        }
        remember(row, best, columnSlack[best]);
        return slack[row] >= 0;
    }

    private void remember(int row, int column, long left) {
        slack[row] = left;
        for (int slot = 0; slot < weights.length; slot++) {
            weights[slot][row] = rows[row].weights()[slot][column];
        }
    }
}
