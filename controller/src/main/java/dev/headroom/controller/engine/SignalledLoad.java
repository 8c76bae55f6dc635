package dev.headroom.controller.engine;

import dev.headroom.protocol.Descriptor;
import dev.headroom.protocol.table.ContractGrid;
import dev.headroom.protocol.table.Envelope;
import dev.headroom.protocol.table.Signalling;

/** Evaluates {@link Signalling} for one link. Only totals are kept, so any number of distinct descriptors may be up. */
final class SignalledLoad {
    private static final double CLUMP_UNITS = 1024;

    /** Forgives the last bits of a double, so that calls which fill a link exactly still fit. */
    private static final double ROUNDING = 1 + 1e-14;

    private final Signalling rule;
    private final ContractScale scale;
    private final Signalling.Sum[][] sums;
    private final long[] cellTotals;
    private final int[] lastColumns;
    private int calls;
    private long peakBytes;
    private long sustainedBytes;
    private long clumpUnits;

    SignalledLoad(Signalling rule, ContractScale scale) {
        this.rule = rule;
        this.scale = scale;
        sums = rule.sums().stream()
                .map(row -> row.toArray(Signalling.Sum[]::new))
                .toArray(Signalling.Sum[][]::new);
        cellTotals = new long[rule.grid().cells()];
        lastColumns = new int[rule.grid().windows().length];
    }

    Signalling rule() {
        return rule;
    }

    int calls() {
        return calls;
    }

    double sustainedBps() {
        return Byte.SIZE * (double) sustainedBytes;
    }

    void mirror(SignalledLoad original) {
        if (calls > 0 || original.calls > 0) {
            System.arraycopy(original.cellTotals, 0, cellTotals, 0, cellTotals.length);
        }
        calls = original.calls;
        peakBytes = original.peakBytes;
        sustainedBytes = original.sustainedBytes;
        clumpUnits = original.clumpUnits;
    }

    /** Counts one call in (+1) or out (−1). The same descriptor always gives the same integers. */
    void add(Descriptor descriptor, int change) {
        long[] weights = scale.weigh(descriptor, rule);
        // Two loops, since multiplying longs does not vectorise well.
        if (change > 0) {
            for (int cell = 0; cell < cellTotals.length; cell++) {
                cellTotals[cell] += weights[cell];
            }
        } else {
            for (int cell = 0; cell < cellTotals.length; cell++) {
                cellTotals[cell] -= weights[cell];
            }
        }
        calls += change;
        peakBytes += change * Envelope.peakBytes(descriptor);
        sustainedBytes += change * Envelope.sustainedBytes(descriptor);
        clumpUnits += change
                * Math.min(
                        Descriptor.MAX_BYTES, (long) Math.ceil(scale.envelope().clump() * CLUMP_UNITS));
    }

    boolean holds(int[] classCalls) {
        return sumsHold(classCalls) || (lastColumns.length > 0 && gridHolds(classCalls));
    }

    private boolean sumsHold(int[] classCalls) {
        for (Signalling.Sum[] row : sums) {
            int column = 0;
            while (column < row.length && total(row[column], classCalls) > row[column].limit() * ROUNDING) {
                column++;
            }
            if (column == row.length) {
                return false;
            }
        }
        return true;
    }

    private double total(Signalling.Sum sum, int[] classCalls) {
        double total = sum.perCall() * calls
                + sum.perClumpCell() * (double) clumpUnits / CLUMP_UNITS
                + Byte.SIZE * (sum.perPeakBit() * (double) peakBytes + sum.perSustainedBit() * (double) sustainedBytes);
        for (int slot = 0; slot < classCalls.length; slot++) {
            total += classCalls[slot] == 0 ? 0 : classCalls[slot] * sum.perClassCall()[slot];
        }
        return total;
    }

    private boolean gridHolds(int[] classCalls) {
        for (int row = 0; row < lastColumns.length; row++) {
            int tried = 0;
            for (;
                    tried < ContractGrid.COLUMNS
                            && !cellHolds(row * ContractGrid.COLUMNS + lastColumns[row], classCalls);
                    tried++) {
                lastColumns[row] = (lastColumns[row] + 1) % ContractGrid.COLUMNS;
            }
            if (tried == ContractGrid.COLUMNS) {
                return false;
            }
        }
        return true;
    }

    private boolean cellHolds(int cell, int[] classCalls) {
        long total = cellTotals[cell];
        for (int slot = 0; slot < classCalls.length; slot++) {
            total += classCalls[slot] * rule.classWeights()[slot][cell];
        }
        return total <= ContractGrid.LIMIT;
    }
}
