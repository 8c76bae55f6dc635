package dev.headroom.precompute.queueing.fluid;

/** Gaussian elimination along rows, which vectorises; Commons Math's walks columns. */
final class LinearSystem {
    /** Products of smaller entries would be subnormal, which processors handle very slowly. */
    private static final double NEGLIGIBLE = 1e-140;

    private LinearSystem() {}

    /** Each row holds its coefficients and then its right side. The rows are overwritten. */
    static double[] solve(double[][] rows) {
        int size = rows.length;
        for (int column = 0; column < size; column++) {
            double[] pivot = choosePivot(rows, column);
            for (int row = column + 1; row < size; row++) {
                double[] target = rows[row];
                double factor = target[column] / pivot[column];
                if (Math.abs(factor) > NEGLIGIBLE) {
                    for (int at = column + 1; at <= size; at++) {
                        target[at] -= factor * pivot[at];
                    }
                }
            }
        }
        double[] solution = new double[size];
        for (int row = size - 1; row >= 0; row--) {
            double rest = rows[row][size];
            for (int at = row + 1; at < size; at++) {
                rest -= rows[row][at] * solution[at];
            }
            solution[row] = rest / rows[row][row];
        }
        return solution;
    }

    private static double[] choosePivot(double[][] rows, int column) {
        int best = column;
        for (int row = column + 1; row < rows.length; row++) {
            if (Math.abs(rows[row][column]) > Math.abs(rows[best][column])) {
                best = row;
            }
        }
        double[] pivot = rows[best];
        rows[best] = rows[column];
        rows[column] = pivot;
        for (int at = column + 1; at < pivot.length; at++) {
            pivot[at] = Math.abs(pivot[at]) > NEGLIGIBLE ? pivot[at] : 0;
        }
        return pivot;
    }
}
