package dev.headroom.protocol.table;

import java.util.Arrays;
import java.util.List;

/** A linear condition in real numbers: the sum over classes of calls times cost is at most the limit. */
public record Budget(double[] costs, double limit) {
    /** Forgives the last bits of a double, so that calls which fill a link exactly still fit. */
    private static final double ROUNDING = 1e-14;

    /** The budget that is full at {@code callsAlone[class]} calls of any one class. */
    public static Budget fullAt(double[] callsAlone) {
        return new Budget(Arrays.stream(callsAlone).map(calls -> 1 / calls).toArray(), 1);
    }

    /** These sums as a rule for a link that carries classes and no signalled call. */
    public static Rule rule(List<List<Signalling.Sum>> rows) {
        return new Rule.Grid(rows.stream()
                .map(row -> anyOf(row.stream()
                        .map(sum -> new Budget(sum.perClassCall(), sum.limit()))
                        .toList()))
                .toList());
    }

    public Rule rule() {
        return new Rule.Grid(List.of(anyOf(List.of(this))));
    }

    /**
     * A row that holds if any of these budgets does. Its integer weights are rounded up, so rounding never admits a
     * call.
     */
    public static Rule.Row anyOf(List<Budget> columns) {
        long[] limits = new long[columns.size()];
        long[][] weights = new long[columns.get(0).costs.length][limits.length];
        for (int column = 0; column < limits.length; column++) {
            Budget budget = columns.get(column);
            double scale = budget.scale();
            limits[column] = Math.min(Rule.MAX_WEIGHT - 1, (long) (budget.limit * scale * (1 + ROUNDING)));
            for (int classIndex = 0; classIndex < weights.length; classIndex++) {
                weights[classIndex][column] = (long)
                        Math.min(limits[column] + 1.0, Math.ceil(budget.costs[classIndex] * scale * (1 - ROUNDING)));
            }
        }
        return new Rule.Row(limits, weights);
    }

    /** A power of ten keeps decimal rates exact. A little less may do so for others, as for those overbooked by 150%. */
    private double scale() {
        double decimal = StrictMath.pow(10, Math.floor(StrictMath.log10((Rule.MAX_WEIGHT - 1) / limit)));
        for (int thousandths = 1000; thousandths > 500; thousandths--) {
            double scale = thousandths == 1000 ? decimal : decimal * thousandths / 1000;
            if (isWholeAt(scale)) {
                return scale;
            }
        }
        return decimal;
    }

    private boolean isWholeAt(double scale) {
        for (double cost : costs) {
            if (cost <= limit && Math.abs(cost * scale - Math.rint(cost * scale)) > ROUNDING / 2 * cost * scale) {
                return false;
            }
        }
        return true;
    }
}
