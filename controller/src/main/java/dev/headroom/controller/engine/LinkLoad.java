package dev.headroom.controller.engine;

import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.table.LinkTable;
import dev.headroom.protocol.table.Rule;
import java.util.Arrays;

/** The calls on one link, counted by class, and whether its table allows them. */
final class LinkLoad {
    static final int NOT_CARRIED = -1;

    private final byte[] slotOfClass;
    private final int[] calls;
    private final RuleState[] rules;
    private final int maxCalls;
    private int totalCalls;

    LinkLoad(LinkTable table, int classCount) {
        slotOfClass = new byte[classCount];
        Arrays.fill(slotOfClass, (byte) NOT_CARRIED);
        calls = new int[table.classIds().size()];
        for (int slot = 0; slot < calls.length; slot++) {
            slotOfClass[table.classIds().get(slot)] = (byte) slot;
        }
        rules = table.rules().stream().map(LinkLoad::stateOf).toArray(RuleState[]::new);
        maxCalls = table.maxCalls();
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

    void add(int slot, int change) {
        calls[slot] += change;
        totalCalls += change;
        for (RuleState rule : rules) {
            rule.changed(slot, change);
        }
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
        if (totalCalls > maxCalls) {
            return Outcome.CALL_LIMIT;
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
        int tooMany = maxCalls - totalCalls + 1;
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
