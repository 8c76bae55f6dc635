package dev.headroom.controller.engine;

import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.Outcome;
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
        Arrays.setAll(links, link -> new LinkLoad(tables.tableOf(link), classCount));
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
            return stored.sameHops(path) ? Outcome.ALREADY_ADMITTED : Outcome.ID_IN_USE;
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
        if (outcome != Outcome.FITS) {
            return outcome;
        }
        if (calls.size() == calls.capacity()) {
            return Outcome.CALL_TABLE_FULL;
        }
        for (int hop = 0; hop < path.length(); hop++) {
            LinkLoad link = links[path.link(hop)];
            link.add(link.slotOf(path.trafficClass(hop)), 1);
            outcome = withinLimits ? link.judge() : Outcome.FITS;
            if (outcome != Outcome.FITS) {
                unreserve(path, hop + 1);
                return refuse(path.link(hop), outcome);
            }
        }
        return Outcome.FITS;
    }

    private Outcome validate(CallPath path) {
        for (int hop = 0; hop < path.length(); hop++) {
            int link = path.link(hop);
            if (link >= links.length) {
                return refuse(link, Outcome.UNKNOWN_LINK);
            }
            if (path.trafficClass(hop) >= classCount) {
                return refuse(link, Outcome.UNKNOWN_CLASS);
            }
            if (links[link].slotOf(path.trafficClass(hop)) == LinkLoad.NOT_CARRIED) {
                return refuse(link, Outcome.CLASS_NOT_CARRIED);
            }
        }
        return path.length() == 0 ? Outcome.BAD_PATH : Outcome.FITS;
    }

    private void unreserve(CallPath path, int hops) {
        for (int hop = 0; hop < hops; hop++) {
            LinkLoad link = links[path.link(hop)];
            link.add(link.slotOf(path.trafficClass(hop)), -1);
        }
    }

    private Outcome refuse(int link, Outcome outcome) {
        refusingLink = link;
        return outcome;
    }
}
