package dev.headroom.controller.engine;

import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.table.LinkTable;
import dev.headroom.protocol.table.Rule;
import dev.headroom.protocol.table.Signalling;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The calls on one link, counted by class, and whether its table allows them. */
final class LinkLoad implements LinkView {
    static final int NOT_CARRIED = -1;

    private final byte[] slotOfClass;
    private final int[] classIds;
    private final int[] calls;

    /** What the rules see: each class's calls, or its reserved ones if those are more. */
    private final int[] counted;

    private final int[] mostCalls;
    private final int[] reservedCalls;
    private final RuleState[] rules;
    private final int maxCalls;
    private final @Nullable SignalledLoad signalled;
    private int totalCounted;
    private int signalledCalls;

    /** {@code idOfClass} maps the table file's class ids to the engine's. */
    LinkLoad(LinkTable table, int[] idOfClass, int classCount, ContractScale scale) {
        classIds = table.classIds().stream()
                .mapToInt(classId -> idOfClass[classId])
                .toArray();
        slotOfClass = new byte[classCount];
        Arrays.fill(slotOfClass, (byte) NOT_CARRIED);
        calls = new int[classIds.length];
        counted = new int[classIds.length];
        mostCalls = table.quotas().stream().mapToInt(LinkTable.Quota::mostCalls).toArray();
        reservedCalls =
                table.quotas().stream().mapToInt(LinkTable.Quota::reservedCalls).toArray();
        rules = table.rules().stream().map(LinkLoad::stateOf).toArray(RuleState[]::new);
        maxCalls = table.maxCalls();
        signalled = table.signalling() == null ? null : new SignalledLoad(table.signalling(), scale);
        for (int slot = 0; slot < classIds.length; slot++) {
            slotOfClass[classIds[slot]] = (byte) slot;
            add(slot, 0);
        }
    }

    private static RuleState stateOf(Rule rule) {
        if (rule instanceof Rule.Frontier frontier) {
            return new FrontierState(frontier);
        }
        return rule instanceof Rule.Count count ? new CountState(count) : new GridState((Rule.Grid) rule);
    }

    /** The place of a class in this link's table, or {@link #NOT_CARRIED}. */
    int slotOf(int classId) {
        return classId < slotOfClass.length ? slotOfClass[classId] : NOT_CARRIED;
    }

    @Override
    public int classCount() {
        return classIds.length;
    }

    @Override
    public int classId(int slot) {
        return classIds[slot];
    }

    @Override
    public int calls(int classId) {
        return slotOf(classId) == NOT_CARRIED ? 0 : calls[slotOf(classId)];
    }

    @Override
    public int signalledCalls() {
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
            add(slotOfClass[path.trafficClass(hop)], change);
            return;
        }
        signalledCalls += change;
        if (signalled != null && !path.descriptor().isBestEffort()) {
            signalled.add(path.descriptor(), change);
        }
    }

    @Override
    public int roomBeside(int classId, int[] moreCalls) {
        addByClass(moreCalls, 1);
        int room = isOverLimit() ? -1 : room(classId);
        addByClass(moreCalls, -1);
        return room;
    }

    /** Adds or takes away a count for each class id. Classes that the link does not carry must have none. */
    private void addByClass(int[] counts, int sign) {
        for (int classId = 0; classId < counts.length; classId++) {
            if (counts[classId] != 0) {
                add(slotOf(classId), sign * counts[classId]);
            }
        }
    }

    /** Judges the link with this hop counted in. A call that reserves nothing needs only a place among the calls. */
    Outcome judge(CallPath path, int hop) {
        if (path.trafficClass(hop) != CallPath.SIGNALLED) {
            return judge(slotOfClass[path.trafficClass(hop)]);
        }
        return path.descriptor().isBestEffort() && totalCounted + signalledCalls <= maxCalls ? Outcome.FITS : judge();
    }

    @Override
    public boolean isOverLimit() {
        for (int slot = 0; slot < calls.length; slot++) {
            if (calls[slot] > mostCalls[slot]) {
                return true;
            }
        }
        return judge() != Outcome.FITS;
    }

    /** Bisection is sound because rules hold for every smaller mix. */
    @Override
    public int room(int classId) {
        int slot = slotOf(classId);
        if (slot == NOT_CARRIED) {
            return 0;
        }
        int fitting = 0;
        int tooMany = Math.min(maxCalls, mostCalls[slot]) - calls[slot] + 1;
        while (tooMany - fitting > 1) {
            int trial = (fitting + tooMany) >>> 1;
            add(slot, trial);
            if (judge(slot) == Outcome.FITS) {
                fitting = trial;
            } else {
                tooMany = trial;
            }
            add(slot, -trial);
        }
        return fitting;
    }

    private void add(int slot, int change) {
        calls[slot] += change;
        int more = Math.max(calls[slot], reservedCalls[slot]) - counted[slot];
        counted[slot] += more;
        totalCounted += more;
        for (RuleState rule : rules) {
            rule.changed(slot, more);
        }
    }

    private Outcome judge(int slot) {
        return calls[slot] > mostCalls[slot] ? Outcome.CLASS_LIMIT : judge();
    }

    private Outcome judge() {
        if (totalCounted + signalledCalls > maxCalls) {
            return Outcome.CALL_LIMIT;
        }
        if (signalledCalls > 0 && signalled != null && signalled.calls() > 0) {
            return signalled.holds(counted) ? Outcome.FITS : Outcome.NO_CELL_RATE;
        }
        for (RuleState rule : rules) {
            if (rule.holds(counted, totalCounted)) {
                return Outcome.FITS;
            }
        }
        return Outcome.NO_CELL_RATE;
    }
}
