package dev.headroom.controller.engine;

import dev.headroom.protocol.Descriptor;
import dev.headroom.protocol.table.Signalling;
import dev.headroom.protocol.table.Strictness;
import dev.headroom.protocol.table.Weights;

/** Evaluates {@link Signalling} for one link. Only sums are kept, so any number of distinct descriptors may be up. */
final class SignalledLoad {
    private final Signalling rule;
    private final GridLoad grid;
    private final long[] totals = new long[Weights.TOTALS];

    /** The calls at each {@link Strictness}, and the highest that has any. */
    private final int[] callsAtStrictness = new int[Strictness.MOST + 1];

    private int strictness;
    private int calls;

    SignalledLoad(Signalling rule, double capacityBps, ContractScale scale) {
        this.rule = rule;
        grid = new GridLoad(rule, capacityBps, scale);
    }

    Signalling rule() {
        return rule;
    }

    int calls() {
        return calls;
    }

    double sustainedBps() {
        return Weights.sustainedBps(totals) / rule.overbook();
    }

    double variance(double capacityBps) {
        return Weights.variance(totals, capacityBps);
    }

    void mirror(SignalledLoad original) {
        if (calls > 0 || original.calls > 0) {
            grid.mirror(original.grid);
        }
        System.arraycopy(original.totals, 0, totals, 0, totals.length);
        calls = original.calls;
        strictness = original.strictness;
    }

    /** Counts calls in or out. Each may lose {@code lossSlack} times the link's target. */
    void add(Descriptor descriptor, double lossSlack, int change) {
        GridLoad.Recent recent = grid.add(descriptor, change);
        for (int total = 0; total < Weights.TOTALS; total++) {
            totals[total] += change * recent.totals[total];
        }
        calls += change;
        int steps = rule.strictness(recent.exposure, lossSlack);
        if (steps > 0) {
            callsAtStrictness[steps] += change;
            strictness = Math.max(strictness, steps);
            while (strictness > 0 && callsAtStrictness[strictness] == 0) {
                strictness--;
            }
        }
    }

    /** The sums keep every target, since they leave next to no loss for anyone. */
    boolean holds(int[] classCalls) {
        if (rule.sumsHold(classCalls, totals)) {
            return true;
        }
        int strictest = strictness;
        for (int classIndex = 0; classIndex < classCalls.length; classIndex++) {
            strictest = Math.max(strictest, classCalls[classIndex] > 0 ? rule.classStrictness()[classIndex] : 0);
        }
        return grid.holds(classCalls, strictest);
    }

    /** Whether the grid would hold if no call had a target of its own. */
    boolean holdsForLinkAlone(int[] classCalls) {
        return grid.holds(classCalls, 0);
    }

    /** See {@link GridLoad#isNoWorseThan}. */
    boolean isNoWorseThan(long[] moreWeight, int[] classCalls) {
        return grid.isNoWorseThan(moreWeight, classCalls);
    }
}
