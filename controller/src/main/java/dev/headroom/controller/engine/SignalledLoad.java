package dev.headroom.controller.engine;

import dev.headroom.protocol.Descriptor;
import dev.headroom.protocol.table.ContractGrid;
import dev.headroom.protocol.table.Envelope;
import dev.headroom.protocol.table.Signalling;
import dev.headroom.protocol.table.Strictness;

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
    private final double capacityBps;
    private final double logCapacityCells;

    /** The calls at each {@link Strictness}, and the highest that has any. */
    private final int[] callsAtStrictness = new int[Strictness.MOST + 1];

    private int strictness;
    private int calls;
    private long peakBytes;
    private long sustainedBytes;
    private long clumpUnits;

    SignalledLoad(Signalling rule, double capacityBps, ContractScale scale) {
        this.capacityBps = capacityBps;
        logCapacityCells = Strictness.logCapacityCells(capacityBps);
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
        strictness = original.strictness;
        peakBytes = original.peakBytes;
        sustainedBytes = original.sustainedBytes;
        clumpUnits = original.clumpUnits;
    }

    /** Counts one call in (+1) or out (−1). The same descriptor always gives the same integers. */
    void add(Descriptor descriptor, double lossSlack, int change) {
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
        if (rule.eachCall() || descriptor.clr() > 0) {
            addPromise(rule.eachCall() ? Math.min(1, lossSlack) : lossSlack, change);
        }
        peakBytes += change * Envelope.peakBytes(descriptor);
        sustainedBytes += change * Envelope.sustainedBytes(descriptor);
        clumpUnits += change
                * Math.min(
                        Descriptor.MAX_BYTES, (long) Math.ceil(scale.envelope().clump() * CLUMP_UNITS));
    }

    private void addPromise(double lossSlack, int change) {
        int steps = Strictness.of(scale.envelope().exposure(capacityBps), lossSlack);
        callsAtStrictness[steps] += change;
        strictness = Math.max(strictness, steps);
        while (strictness > 0 && callsAtStrictness[strictness] == 0) {
            strictness--;
        }
    }

    /** The sums keep every target, since they leave next to no loss for anyone. */
    boolean holds(int[] classCalls) {
        if (sumsHold(classCalls)) {
            return true;
        }
        int strictest = strictness;
        for (int slot = 0; slot < classCalls.length; slot++) {
            strictest = Math.max(strictest, classCalls[slot] > 0 ? rule.classStrictness()[slot] : 0);
        }
        return gridHolds(classCalls, strictest);
    }

    /** Whether the grid would hold if no call had a target of its own. */
    boolean holdsForLinkAlone(int[] classCalls) {
        return gridHolds(classCalls, 0);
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

    private boolean gridHolds(int[] classCalls, int strictest) {
        for (int row = 0; row < lastColumns.length; row++) {
            int tried = 0;
            for (;
                    tried < ContractGrid.COLUMNS
                            && !cellHolds(row * ContractGrid.COLUMNS + lastColumns[row], classCalls, strictest);
                    tried++) {
                lastColumns[row] = (lastColumns[row] + 1) % ContractGrid.COLUMNS;
            }
            if (tried == ContractGrid.COLUMNS) {
                return false;
            }
        }
        return lastColumns.length > 0;
    }

    private boolean cellHolds(int cell, int[] classCalls, int strictest) {
        long total = cellTotals[cell];
        for (int slot = 0; slot < classCalls.length; slot++) {
            total += classCalls[slot] * rule.classWeights()[slot][cell];
        }
        return total <= rule.grid().limit(cell, strictest, logCapacityCells);
    }
}
