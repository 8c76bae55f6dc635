package dev.headroom.controller.engine;

import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.table.LinkTable;
import dev.headroom.protocol.table.Rule;
import dev.headroom.protocol.table.Signalling;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The calls on one link, counted by class, and whether its table allows them. */
final class LinkLoad {
    static final int NOT_CARRIED = -1;

    private final byte[] slotOfClass;
    private final int[] calls;
    private final RuleState[] rules;
    private final int maxCalls;
    private final @Nullable SignalledLoad signalled;
    private int totalCalls;
    private int signalledCalls;

    LinkLoad(LinkTable table, int classCount, ContractScale scale) {
        slotOfClass = new byte[classCount];
        Arrays.fill(slotOfClass, (byte) NOT_CARRIED);
        calls = new int[table.classIds().size()];
        for (int slot = 0; slot < calls.length; slot++) {
            slotOfClass[table.classIds().get(slot)] = (byte) slot;
        }
        rules = table.rules().stream().map(LinkLoad::stateOf).toArray(RuleState[]::new);
        maxCalls = table.maxCalls();
        signalled = table.signalling() == null ? null : new SignalledLoad(table.signalling(), scale);
    }

    private static RuleState stateOf(Rule rule) {
        if (rule instanceof Rule.Frontier frontier) {
            return new FrontierState(frontier);
        }
        return rule instanceof Rule.Count count ? new CountState(count) : new GridState((Rule.Grid) rule);
    }

    /** The place of a class in this link's table, or {@link #NOT_CARRIED}. */
    int slotOf(int classId) {
        return slotOfClass[classId];
    }

    int calls(int slot) {
        return calls[slot];
    }

    private void add(int slot, int change) {
        calls[slot] += change;
        totalCalls += change;
        for (RuleState rule : rules) {
            rule.changed(slot, change);
        }
    }

    /** The calls that came with a descriptor, whether or not they reserve anything. */
    int signalledCalls() {
        return signalledCalls;
    }

    /** How the link takes descriptors, if it does. */
    @Nullable
    Signalling signalling() {
        return signalled == null ? null : signalled.rule();
    }

    /** Counts a hop of a path in (+1) or out (−1). */
    void add(CallPath path, int hop, int change) {
        if (path.trafficClass(hop) != CallPath.SIGNALLED) {
            add(slotOf(path.trafficClass(hop)), change);
            return;
        }
        signalledCalls += change;
        if (signalled != null && !path.descriptor().isBestEffort()) {
            signalled.add(path.descriptor(), change);
        }
    }

    /** Judges the link with this hop counted in. A call that reserves nothing needs only a place among the calls. */
    Outcome judge(CallPath path, int hop) {
        boolean bestEffort = path.trafficClass(hop) == CallPath.SIGNALLED
                && path.descriptor().isBestEffort();
        return bestEffort && totalCalls + signalledCalls <= maxCalls ? Outcome.FITS : judge();
    }

    /** Adds or takes away a count for each class id. Classes that the link does not carry must have none. */
    void addByClass(int[] counts, int sign) {
        for (int classId = 0; classId < counts.length; classId++) {
            if (counts[classId] != 0) {
                add(slotOf(classId), sign * counts[classId]);
            }
        }
    }

    /** {@link Outcome#FITS} if the calls counted now are allowed, else the refusal. */
    Outcome judge() {
        if (totalCalls + signalledCalls > maxCalls) {
            return Outcome.CALL_LIMIT;
        }
        if (signalledCalls > 0 && signalled != null && signalled.calls() > 0) {
            return signalled.holds(calls) ? Outcome.FITS : Outcome.NO_CELL_RATE;
        }
        for (RuleState rule : rules) {
            if (rule.holds(calls, totalCalls)) {
                return Outcome.FITS;
            }
        }
        return Outcome.NO_CELL_RATE;
    }

    /** How many more calls of a class fit. Bisection is sound because rules hold for every smaller mix. */
    int room(int slot) {
        int fitting = 0;
        int tooMany = maxCalls - totalCalls - signalledCalls + 1;
        while (tooMany - fitting > 1) {
            int trial = (fitting + tooMany) >>> 1;
            add(slot, trial);
            if (judge() == Outcome.FITS) {
                fitting = trial;
            } else {
                tooMany = trial;
            }
            add(slot, -trial);
        }
        return fitting;
    }
}
