package dev.headroom.controller.engine;

import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Descriptor;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.table.LinkPolicy;
import dev.headroom.protocol.table.LinkTable;
import dev.headroom.protocol.table.Policing;
import dev.headroom.protocol.table.Signalling;
import dev.headroom.protocol.table.Tables;
import dev.headroom.protocol.table.Weights;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The calls on one link, counted by class, and whether its table allows them. */
final class LinkLoad implements LinkView {
    static final int NOT_CARRIED = -1;
    private static final int EVERY_CLASS = -1;

    private final byte[] indexOfClass;
    private final int[] classIds;
    private final int[] calls;

    /** What the rules see: each class's calls, or its reserved ones if those are more. */
    private final int[] counted;

    private final ClassLimits limits;

    /** Most links have no limit or reserve for any class, and skip them. */
    private final boolean limited;
    // A mix that is asked about. Trying it on the link itself would throw its rules out of their box.
    private final int[] supposed;
    private final int[] supposedCounted;

    private final LinkTable configured;
    private final LinkTable table;

    private final ContractScale scale;
    private final RuleBox rules;
    private final int maxCalls;
    private final double capacityBps;
    private final double[] meanBps;
    private final @Nullable SignalledLoad signalled;
    private int totalCounted;
    private int signalledCalls;

    /** {@code idOfClass} maps the table file's class ids to the engine's. */
    LinkLoad(LinkTable table, List<Tables.ClassEntry> classes, int[] idOfClass, int classCount, ContractScale scale) {
        this(
                table,
                table,
                table.classIds().stream()
                        .mapToInt(classId -> idOfClass[classId])
                        .toArray(),
                meanRates(table, classes),
                classCount,
                scale);
    }

    private LinkLoad(
            LinkTable configured,
            LinkTable table,
            int[] classIds,
            double[] meanBps,
            int classCount,
            ContractScale scale) {
        this.configured = configured;
        this.table = table;
        this.classIds = classIds;
        this.meanBps = meanBps;
        this.scale = scale;
        capacityBps = table.capacityBps();

        indexOfClass = new byte[classCount];
        Arrays.fill(indexOfClass, (byte) NOT_CARRIED);
        calls = new int[classIds.length];
        counted = new int[classIds.length];
        limits = new ClassLimits(table);
        limited = !table.policy().caps().isEmpty() || !table.quotas().stream().allMatch(LinkTable.Quota.NONE::equals);
        supposed = new int[classIds.length];
        supposedCounted = new int[classIds.length];
        rules = new RuleBox(table.rules(), classIds.length);
        maxCalls = table.maxCalls();
        signalled = table.signalling() == null ? null : new SignalledLoad(table.signalling(), capacityBps, scale);
        for (int classIndex = 0; classIndex < classIds.length; classIndex++) {
            indexOfClass[classIds[classIndex]] = (byte) classIndex;
            add(classIndex, 0);
        }
    }

    /** What calls are believed to send, or in tables of format 1 what they declare. */
    private static double[] meanRates(LinkTable table, List<Tables.ClassEntry> classes) {
        List<LinkPolicy.Sending> sending = table.policy().sending();
        return IntStream.range(0, table.classIds().size())
                .mapToDouble(at -> sending.isEmpty()
                        ? classes.get(table.classIds().get(at)).meanBps()
                        : sending.get(at).meanBps())
                .toArray();
    }

    /** The same link with no call, under its configured table or one that follows from that. */
    LinkLoad emptyUnder(LinkTable other) {
        return new LinkLoad(configured, other, classIds, meanBps, indexOfClass.length, scale);
    }

    /** Counts the calls of classes that the same link has under another table. */
    void addClassCalls(LinkLoad other) {
        for (int classIndex = 0; classIndex < calls.length; classIndex++) {
            add(classIndex, other.calls[classIndex]);
        }
    }

    /** Its table at the configured capacity. */
    LinkTable configured() {
        return configured;
    }

    LinkTable table() {
        return table;
    }

    LinkPolicy policy() {
        return table.policy();
    }

    boolean isEnforced() {
        return table.policy().enforced();
    }

    int callsAt(int classIndex) {
        return calls[classIndex];
    }

    /** The place of a class in this link's table, or {@link #NOT_CARRIED}. */
    int indexOf(int classId) {
        return classId < indexOfClass.length ? indexOfClass[classId] : NOT_CARRIED;
    }

    @Override
    public int classCount() {
        return classIds.length;
    }

    @Override
    public int classId(int classIndex) {
        return classIds[classIndex];
    }

    @Override
    public int calls(int classId) {
        return indexOf(classId) == NOT_CARRIED ? 0 : calls[indexOf(classId)];
    }

    @Override
    public int signalledCalls() {
        return signalledCalls;
    }

    @Override
    public double capacityBps() {
        return capacityBps;
    }

    @Override
    public double loadBps() {
        double load = signalled == null ? 0 : signalled.sustainedBps();
        for (int classIndex = 0; classIndex < calls.length; classIndex++) {
            load += calls[classIndex] * meanBps[classIndex];
        }
        return load;
    }

    /** The variance of what its calls send on average over this time, in (bit/s)². */
    double variance(double seconds) {
        double variance = signalled == null ? 0 : signalled.variance(capacityBps);
        for (int classIndex = 0; classIndex < policy().sending().size(); classIndex++) {
            LinkPolicy.Sending call = policy().sending().get(classIndex);
            variance += calls[classIndex]
                    * call.variance()
                    * (seconds > call.memorySeconds() ? call.memorySeconds() / seconds : 1);
        }
        return variance;
    }

    /** Takes over what {@link LinkView} needs from a link with the same table. This one can then judge no call. */
    void mirror(LinkLoad original) {
        System.arraycopy(original.calls, 0, calls, 0, calls.length);
        signalledCalls = original.signalledCalls;
        if (signalled != null && original.signalled != null) {
            signalled.mirror(original.signalled);
        }
    }

    /** How the link takes descriptors, if it does. */
    @Nullable
    Signalling signalling() {
        return signalled == null ? null : signalled.rule();
    }

    double meanBps(int classIndex) {
        return meanBps[classIndex];
    }

    double meanBps(CallPath path, int hop) {
        return path.trafficClass(hop) == CallPath.SIGNALLED
                ? meanBps(path.descriptor())
                : meanBps[indexOfClass[path.trafficClass(hop)]];
    }

    double meanBps(Descriptor descriptor) {
        long rate = descriptor.category() == Descriptor.Category.CBR ? descriptor.peak() : descriptor.sustained();
        return Byte.SIZE * (double) rate * descriptor.unitBytes() / policy().overbook();
    }

    /** A bit for each class whose calls take something that a refused hop lacks. */
    long classesThatEase(CallPath path, int hop, Outcome refusal) {
        return refusal == Outcome.CLASS_LIMIT
                ? limits.classesThatEase(calls, indexOfClass[path.trafficClass(hop)])
                : limits.classesPastReserve(calls);
    }

    boolean isOverAClassLimit() {
        return IntStream.range(0, calls.length).anyMatch(classIndex -> !isWithinQuota(classIndex));
    }

    boolean isOverItsClassLimit(CallPath path, int hop) {
        return path.trafficClass(hop) != CallPath.SIGNALLED && !isWithinQuota(indexOfClass[path.trafficClass(hop)]);
    }

    /** Whether the link is over some limit that this hop, which is counted, takes a part of. */
    boolean isEasedWithout(CallPath path, int hop) {
        if (path.trafficClass(hop) == CallPath.SIGNALLED) {
            return judge(path, hop) != Outcome.FITS;
        }
        int classIndex = indexOfClass[path.trafficClass(hop)];
        return !isWithinQuota(classIndex)
                || (calls[classIndex] > limits.reserved(classIndex) && judge(classIndex) != Outcome.FITS);
    }

    /** For a descriptor that reserves something, on a link that takes it. Valid until another is weighed. */
    Weights weigh(Descriptor descriptor) {
        return scale.weigh(descriptor, Objects.requireNonNull(signalling()), capacityBps).weights;
    }

    boolean isWithinQuota(int classIndex) {
        return limits.allow(calls, classIndex);
    }

    /** Whether a call that has just left this class has freed its room, which the class's reserve would keep. */
    boolean hasGivenUpRoom(int classIndex) {
        return calls[classIndex] >= limits.reserved(classIndex);
    }

    /** Whether a call of one class weighs no more than one of the other, in every rule. */
    boolean isLighter(int classIndex, int other) {
        return meanBps[classIndex] <= meanBps[other] && table.isLighter(classIndex, other);
    }

    /** See {@link GridLoad#isNoWorseThan}. */
    boolean isNoWorseThan(long[] moreWeight) {
        return signalled != null && signalled.isNoWorseThan(moreWeight, counted);
    }

    /** Counts calls on a hop of a path in or out. Each may lose {@code lossSlack} times the link's target here. */
    void add(CallPath path, int hop, double lossSlack, int change) {
        if (path.trafficClass(hop) != CallPath.SIGNALLED) {
            add(indexOfClass[path.trafficClass(hop)], change);
            return;
        }
        signalledCalls += change;
        if (signalled != null && Policing.reserves(path.descriptor())) {
            signalled.add(path.descriptor(), lossSlack, change);
        }
    }

    /** Judges the link with this hop counted in. A call that reserves nothing needs only a place among the calls. */
    Outcome judge(CallPath path, int hop) {
        if (path.trafficClass(hop) != CallPath.SIGNALLED) {
            return judge(indexOfClass[path.trafficClass(hop)]);
        }
        Outcome outcome = !Policing.reserves(path.descriptor()) && totalCounted + signalledCalls <= maxCalls
                ? (capacityBps > 0 ? Outcome.FITS : Outcome.NO_CELL_RATE)
                : judge();
        boolean lacksOnlyItsClr = outcome == Outcome.NO_CELL_RATE
                && path.descriptor().clr() > 0
                && signalled != null
                && signalled.holdsForLinkAlone(counted);
        return lacksOnlyItsClr ? Outcome.QOS_UNAVAILABLE : outcome;
    }

    @Override
    public boolean isOverLimit() {
        System.arraycopy(calls, 0, supposed, 0, calls.length);
        return !supposedFits(EVERY_CLASS);
    }

    @Override
    public int room(int classId) {
        System.arraycopy(calls, 0, supposed, 0, calls.length);
        return supposedRoom(indexOf(classId));
    }

    @Override
    public int roomBeside(int classId, int[] moreCalls) {
        for (int classIndex = 0; classIndex < calls.length; classIndex++) {
            supposed[classIndex] =
                    calls[classIndex] + (classIds[classIndex] < moreCalls.length ? moreCalls[classIds[classIndex]] : 0);
        }
        return supposedFits(EVERY_CLASS) ? supposedRoom(indexOf(classId)) : -1;
    }

    void add(int classIndex, int change) {
        calls[classIndex] += change;
        int more = limited ? Math.max(calls[classIndex], limits.reserved(classIndex)) - counted[classIndex] : change;
        counted[classIndex] += more;
        totalCounted += more;
        rules.changed(classIndex, counted[classIndex], more);
    }

    /** Judges the link with a call of this class counted in. */
    Outcome judge(int classIndex) {
        if (limited && !isWithinQuota(classIndex)) {
            return capacityBps > 0 ? Outcome.CLASS_LIMIT : Outcome.NO_CELL_RATE;
        }
        if (counted[classIndex] == totalCounted + signalledCalls && counted[classIndex] <= maxCalls) {
            return counted[classIndex] <= rules.mostAlone(classIndex) ? Outcome.FITS : Outcome.NO_CELL_RATE;
        }
        return judge();
    }

    private Outcome judge() {
        if (totalCounted + signalledCalls > maxCalls) {
            return Outcome.CALL_LIMIT;
        }
        boolean holds = (signalledCalls > 0 && signalled != null && signalled.calls() > 0)
                ? signalled.holds(counted)
                : rules.holdsNow(counted);
        return holds ? Outcome.FITS : Outcome.NO_CELL_RATE;
    }

    /** Bisection is sound because rules hold for every smaller mix. */
    private int supposedRoom(int classIndex) {
        if (classIndex == NOT_CARRIED) {
            return 0;
        }
        int present = supposed[classIndex];
        int fitting = 0;
        int tooMany = Math.min(maxCalls, limits.most(classIndex)) - present + 1;
        while (tooMany - fitting > 1) {
            // Doubling first, since the room is mostly far less than the most calls.
            int trial = Math.min(2 * fitting + 1, (fitting + tooMany) >>> 1);
            supposed[classIndex] = present + trial;
            if (supposedFits(classIndex)) {
                fitting = trial;
            } else {
                tooMany = trial;
            }
        }
        return fitting;
    }

    /** Whether the supposed calls fit, and those of one class or of all are within their own limit. */
    private boolean supposedFits(int limitedIndex) {
        long total = signalledCalls;
        for (int classIndex = 0; classIndex < calls.length; classIndex++) {
            if ((classIndex == limitedIndex || limitedIndex == EVERY_CLASS) && !limits.allow(supposed, classIndex)) {
                return false;
            }
            supposedCounted[classIndex] = Math.max(supposed[classIndex], limits.reserved(classIndex));
            total += supposedCounted[classIndex];
        }
        if (total > maxCalls || (total > 0 && capacityBps == 0)) {
            return false;
        }
        return (signalled != null && signalled.calls() > 0)
                ? signalled.holds(supposedCounted)
                : rules.holds(supposedCounted);
    }
}
