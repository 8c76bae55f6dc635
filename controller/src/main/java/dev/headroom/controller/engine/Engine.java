package dev.headroom.controller.engine;

import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Descriptor;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.table.LinkTable;
import dev.headroom.protocol.table.Signalling;
import dev.headroom.protocol.table.Tables;
import java.util.Arrays;
import java.util.Objects;

/**
 * Decides and reserves. For one thread; it allocates nothing after its constructor, and the same commands always give
 * the same answers. Links and classes go by their ids in {@link Tables#directory}. A call is known by its owner, a
 * number below {@link Limits#MAX_OWNERS}, and its id.
 */
public final class Engine {
    public static final int DEFAULT_MAX_CALLS = 65_536;

    /** Bounds the pause that one page of a listing causes. */
    private static final int SLOTS_PER_PAGE = 16_384;

    /** Lets a path that gives exactly what was asked for pass. */
    private static final double ROUNDING = 1 + 1e-12;

    private final LinkLoad[] links;
    private final int classCount;
    private final CallTable calls;
    private final CallPath stored = new CallPath();
    private int refusingLink = Outcome.NO_LINK;

    public Engine(Tables tables, int maxCalls) {
        if (maxCalls < 1 || maxCalls > Limits.MAX_CALLS) {
            throw new BadInputException("the call table holds 1 to " + Limits.MAX_CALLS + " calls, got " + maxCalls);
        }
        classCount = tables.classes().size();
        links = new LinkLoad[tables.links().size()];
        ContractScale scale = new ContractScale(tables.tables().stream()
                .map(LinkTable::signalling)
                .filter(Objects::nonNull)
                .mapToInt(link -> link.grid().cells())
                .max()
                .orElse(0));
        Arrays.setAll(links, link -> new LinkLoad(tables.tableOf(link), classCount, scale));
        calls = new CallTable(maxCalls);
    }

    /** Reserves room for the call on every link of its path, or on none. */
    public Outcome admit(int owner, long callId, CallPath path) {
        return enter(owner, callId, path, true);
    }

    /** Like {@link #admit} for a call that is up already, so it is counted even where its links are over their limit. */
    public Outcome install(int owner, long callId, CallPath path) {
        return enter(owner, callId, path, false);
    }

    /** {@link Outcome#FITS} if such a call would be admitted now, else the refusal. Reserves nothing. */
    public Outcome ask(CallPath path) {
        refusingLink = Outcome.NO_LINK;
        Outcome outcome = reserve(path, true);
        if (outcome == Outcome.FITS) {
            unreserve(path, path.length());
        }
        return outcome;
    }

    public Outcome release(int owner, long callId) {
        refusingLink = Outcome.NO_LINK;
        int slot = calls.find(owner, callId);
        if (slot == CallTable.ABSENT) {
            return Outcome.UNKNOWN_CALL;
        }
        calls.readPath(slot, stored);
        unreserve(stored, stored.length());
        calls.remove(slot);
        return Outcome.RELEASED;
    }

    /** The link that refused the latest command, else {@link Outcome#NO_LINK}. */
    public int refusingLink() {
        return refusingLink;
    }

    public int liveCalls() {
        return calls.size();
    }

    public int maxCalls() {
        return calls.capacity();
    }

    /** The calls of a class on a link. One that crosses the link twice counts twice. */
    public int calls(int link, int classId) {
        int slot = links[link].slotOf(classId);
        return slot == LinkLoad.NOT_CARRIED ? 0 : links[link].calls(slot);
    }

    /** The calls on a link that came with a descriptor. */
    public int signalledCalls(int link) {
        return links[link].signalledCalls();
    }

    /** How many more calls of a class the link would take now, whatever room the call table has. */
    public int room(int link, int classId) {
        int slot = links[link].slotOf(classId);
        return slot == LinkLoad.NOT_CARRIED ? 0 : links[link].room(slot);
    }

    /** Like {@link #room}, as if these calls, counted by class id, were up too; -1 if they do not fit themselves. */
    public int roomBeside(int link, int classId, int[] moreCalls) {
        links[link].addByClass(moreCalls, 1);
        int room = links[link].judge() == Outcome.FITS ? room(link, classId) : -1;
        links[link].addByClass(moreCalls, -1);
        return room;
    }

    /**
     * Visits up to {@code most} of an owner's calls. Start with cursor 0, and go on with the cursor returned until that
     * is 0.
     */
    public int listCalls(int owner, int cursor, int most, CallVisitor visitor) {
        int end = (int) Math.min(calls.capacity(), (long) cursor + SLOTS_PER_PAGE);
        int slot = cursor;
        for (int visited = 0; slot < end && visited < most; slot++) {
            if (calls.isLive(slot) && calls.owner(slot) == owner) {
                calls.readPath(slot, stored);
                visitor.onCall(calls.callId(slot), stored);
                visited++;
            }
        }
        return slot < calls.capacity() ? slot : 0;
    }

    private Outcome enter(int owner, long callId, CallPath path, boolean withinLimits) {
        Objects.checkIndex(owner, Limits.MAX_OWNERS);
        refusingLink = Outcome.NO_LINK;
        int slot = calls.find(owner, callId);
        if (slot != CallTable.ABSENT) {
            calls.readPath(slot, stored);
            return stored.sameAs(path) ? Outcome.ALREADY_ADMITTED : Outcome.ID_IN_USE;
        }
        Outcome outcome = reserve(path, withinLimits);
        if (outcome != Outcome.FITS) {
            return outcome;
        }
        calls.add(owner, callId, path);
        return Outcome.ADMITTED;
    }

    /** Counts the call hop by hop, so that a link named twice sees both hops. A refusal leaves nothing counted. */
    private Outcome reserve(CallPath path, boolean withinLimits) {
        Outcome outcome = validate(path);
        if (outcome == Outcome.FITS && withinLimits && path.isSignalled()) {
            outcome = checkQuality(path);
        }
        if (outcome != Outcome.FITS) {
            return outcome;
        }
        if (calls.size() == calls.capacity()) {
            return Outcome.CALL_TABLE_FULL;
        }
        for (int hop = 0; hop < path.length(); hop++) {
            LinkLoad link = links[path.link(hop)];
            link.add(path, hop, 1);
            outcome = withinLimits ? link.judge(path, hop) : Outcome.FITS;
            if (outcome != Outcome.FITS) {
                unreserve(path, hop + 1);
                return refuse(path.link(hop), outcome);
            }
        }
        return Outcome.FITS;
    }

    private Outcome validate(CallPath path) {
        if (path.isSignalled() && !path.descriptor().isValid()) {
            return Outcome.BAD_DESCRIPTOR;
        }
        for (int hop = 0; hop < path.length(); hop++) {
            int link = path.link(hop);
            Outcome outcome = link < links.length ? validate(links[link], path, hop) : Outcome.UNKNOWN_LINK;
            if (outcome != Outcome.FITS) {
                return refuse(link, outcome);
            }
        }
        return path.length() == 0 ? Outcome.BAD_PATH : Outcome.FITS;
    }

    private Outcome validate(LinkLoad link, CallPath path, int hop) {
        int classId = path.trafficClass(hop);
        if (classId == CallPath.SIGNALLED) {
            return link.signalling() != null || path.descriptor().isBestEffort()
                    ? Outcome.FITS
                    : Outcome.QOS_UNAVAILABLE;
        }
        if (classId >= classCount) {
            return Outcome.UNKNOWN_CLASS;
        }
        return link.slotOf(classId) == LinkLoad.NOT_CARRIED ? Outcome.CLASS_NOT_CARRIED : Outcome.FITS;
    }

    /** Losses and delays add up along the signalled hops; the link at which a sum grows too large is named. */
    private Outcome checkQuality(CallPath path) {
        Descriptor asked = path.descriptor();
        if (asked.clr() == 0 && asked.maxDelayMicros() == 0) {
            return Outcome.FITS;
        }
        double lossLeft = asked.clr() == 0 ? Double.POSITIVE_INFINITY : asked.clr() * ROUNDING;
        double secondsLeft =
                asked.maxDelayMicros() == 0 ? Double.POSITIVE_INFINITY : asked.maxDelayMicros() / 1e6 * ROUNDING;
        for (int hop = 0; hop < path.length(); hop++) {
            if (path.trafficClass(hop) == CallPath.SIGNALLED) {
                Signalling link = links[path.link(hop)].signalling();
                // UBR is promised a rate at most.
                if (link == null
                        || asked.category() == Descriptor.Category.UBR
                        || link.clr() > lossLeft
                        || link.delaySeconds() > secondsLeft) {
                    return refuse(path.link(hop), Outcome.QOS_UNAVAILABLE);
                }
                lossLeft -= link.clr();
                secondsLeft -= link.delaySeconds();
            }
        }
        return Outcome.FITS;
    }

    private void unreserve(CallPath path, int hops) {
        for (int hop = 0; hop < hops; hop++) {
            links[path.link(hop)].add(path, hop, -1);
        }
    }

    private Outcome refuse(int link, Outcome outcome) {
        refusingLink = link;
        return outcome;
    }
}
