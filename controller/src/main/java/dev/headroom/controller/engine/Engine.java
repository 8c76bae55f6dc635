package dev.headroom.controller.engine;

import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Directory;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.table.Tables;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Decides and reserves. For one thread; it allocates nothing after its constructor, and the same commands always give
 * the same answers. Time comes in with the commands, in any unit, and above 0. Links and classes go by their ids in
 * {@link #directory}. A call is known by its owner, a number below {@link Limits#MAX_OWNERS}, and its id.
 */
public final class Engine {
    public static final int DEFAULT_MAX_CALLS = 65_536;

    /** In place of a deadline: the call is not held. */
    public static final long NEVER = 0;

    /** Bounds the pause that one page of a listing causes. */
    private static final int ENTRIES_PER_PAGE = 8192;

    /** How a reload stands. */
    public enum Reload {
        UNDER_WAY,
        DONE,
        /** A live call has no place in the new tables, so the old ones stay. */
        REFUSED
    }

    private final CallTable calls;
    private final Holds holds;
    private final Handover handover = new Handover();
    private final boolean[] draining = new boolean[Limits.MAX_KNOWN_NAMES];
    private final CallPath stored = new CallPath();
    private final CallPath none = new CallPath();
    private Links links;
    private int refusingLink = Outcome.NO_LINK;

    public Engine(Tables tables, int maxCalls) {
        if (maxCalls < 1 || maxCalls > Limits.MAX_CALLS) {
            throw new BadInputException("the call table holds 1 to " + Limits.MAX_CALLS + " calls, got " + maxCalls);
        }
        links = new Links(tables, tables.directory());
        calls = new CallTable(maxCalls);
        holds = new Holds(maxCalls);
    }

    /** Reserves room for the call on every link of its path, or on none. */
    public Outcome admit(int owner, long callId, CallPath path) {
        return admit(owner, callId, path, NEVER);
    }

    /** The same for a call that {@link #expire} releases at {@code heldUntil} unless it is confirmed. */
    public Outcome admit(int owner, long callId, CallPath path, long heldUntil) {
        int entry = find(owner, callId);
        if (entry != CallTable.ABSENT) {
            // A plain admit must not be told that a call is safe which is about to expire.
            boolean same = stored.sameAs(path) && (heldUntil != NEVER || holds.deadline(entry) == NEVER);
            if (same) {
                calls.mention(entry);
            }
            return same ? Outcome.ALREADY_ADMITTED : Outcome.ID_IN_USE;
        }
        Outcome outcome = reserveNew(path);
        if (outcome == Outcome.FITS) {
            enter(owner, callId, path, heldUntil);
        }
        return outcome == Outcome.FITS ? Outcome.ADMITTED : outcome;
    }

    /** {@link Outcome#FITS} if such a call would be admitted now, else the refusal. Reserves nothing. */
    public Outcome ask(CallPath path) {
        refusingLink = Outcome.NO_LINK;
        Outcome outcome = reserveNew(path);
        if (outcome == Outcome.FITS) {
            links.count(path, -1);
        }
        return outcome;
    }

    /** Gives a call another path, or leaves it as it is. Hops that it has already are not judged again. */
    public Outcome modify(int owner, long callId, CallPath path) {
        int entry = find(owner, callId);
        if (entry == CallTable.ABSENT) {
            return Outcome.UNKNOWN_CALL;
        }
        Outcome outcome = stored.sameAs(path) ? Outcome.FITS : reserve(stored, path, true);
        if (outcome == Outcome.FITS) {
            rewrite(entry, path);
        }
        return outcome == Outcome.FITS ? Outcome.MODIFIED : outcome;
    }

    /** Makes a call be so, because it is up already: it is counted even where its links are over their limit. */
    public Outcome install(int owner, long callId, CallPath path, long heldUntil) {
        int entry = find(owner, callId);
        if (entry != CallTable.ABSENT && stored.sameAs(path) && holds.deadline(entry) == heldUntil) {
            calls.mention(entry);
            return Outcome.ALREADY_ADMITTED;
        }
        Outcome outcome = reserve(entry == CallTable.ABSENT ? none : stored, path, false);
        if (outcome != Outcome.FITS) {
            return outcome;
        }
        if (entry == CallTable.ABSENT) {
            enter(owner, callId, path, heldUntil);
            return Outcome.ADMITTED;
        }
        rewrite(entry, path);
        holds.set(entry, heldUntil);
        return Outcome.MODIFIED;
    }

    public Outcome confirm(int owner, long callId) {
        int entry = calls.find(owner, callId);
        if (entry == CallTable.ABSENT) {
            return Outcome.UNKNOWN_CALL;
        }
        holds.set(entry, NEVER);
        calls.mention(entry);
        return Outcome.CONFIRMED;
    }

    public Outcome release(int owner, long callId) {
        int entry = find(owner, callId);
        if (entry == CallTable.ABSENT) {
            return Outcome.UNKNOWN_CALL;
        }
        leave(entry);
        return Outcome.RELEASED;
    }

    /** A hint that a request about this call is coming. Hints given together wait for memory once, and not each in turn. */
    public void prefetch(int owner, long callId) {
        calls.prefetch(owner, callId);
    }

    /** Releases up to {@code most} calls whose hold has run out, and returns whether more are due. */
    public boolean expire(long now, int most, CallVisitor visitor) {
        for (int expired = 0; expired < most && holds.due(now) != CallTable.ABSENT; expired++) {
            int entry = holds.due(now);
            calls.readPath(entry, stored);
            visitor.onCall(calls.owner(entry), calls.callId(entry), holds.deadline(entry), stored);
            leave(entry);
        }
        return holds.due(now) != CallTable.ABSENT;
    }

    /** From now on the owner's calls count as {@link CallFilter#undeclared} until it mentions them again. */
    public void beginResync(int owner) {
        calls.forgetMentions(owner);
    }

    /** Visits up to {@code most} calls. Start with cursor 0, and go on with the cursor returned until that is 0. */
    public int listCalls(CallFilter filter, int cursor, int most, CallVisitor visitor) {
        return page(filter, cursor, most, visitor, false);
    }

    /** Like {@link #listCalls}, and releases each. */
    public int releaseCalls(CallFilter filter, int cursor, int most, CallVisitor visitor) {
        return page(filter, cursor, most, visitor, true);
    }

    /** A draining link keeps its calls and refuses new ones. */
    public void drain(int link, boolean isDraining) {
        draining[link] = isDraining;
    }

    /** Starts a move to other tables, made for this engine's {@link #directory}. {@link #continueReload} carries it on. */
    public void beginReload(Links next) {
        if (handover.isActive()) {
            throw new IllegalStateException("a reload is under way");
        }
        handover.begin(links, next);
    }

    /** Does a short step of the reload; other commands may come between steps. */
    public Reload continueReload() {
        if (!handover.step(calls)) {
            return Reload.UNDER_WAY;
        }
        Links next = handover.end();
        links = next == null ? links : next;
        return next == null ? Reload.REFUSED : Reload.DONE;
    }

    public void cancelReload() {
        handover.end();
    }

    /** After a refused reload: the path of a call that was in its way. */
    public CallPath orphan() {
        return handover.orphan();
    }

    /** The link that refused the latest path, else {@link Outcome#NO_LINK}. */
    public int refusingLink() {
        return refusingLink;
    }

    public Directory directory() {
        return links.directory();
    }

    /** The hold of a call: {@link #NEVER} if it has none, and -1 if there is no such call. */
    public long heldUntil(int owner, long callId) {
        int entry = calls.find(owner, callId);
        return entry == CallTable.ABSENT ? -1 : holds.deadline(entry);
    }

    /** Copies a call's path, and returns whether there is such a call. */
    public boolean readPath(int owner, long callId, CallPath into) {
        int entry = calls.find(owner, callId);
        if (entry != CallTable.ABSENT) {
            calls.readPath(entry, into);
        }
        return entry != CallTable.ABSENT;
    }

    public int liveCalls() {
        return calls.size();
    }

    public int liveCalls(int owner) {
        return calls.size(owner);
    }

    public int heldCalls() {
        return holds.size();
    }

    /** The hops of all live calls together. */
    public long liveHops() {
        return calls.hops();
    }

    /** How many live calls have a descriptor. */
    public int liveDescriptors() {
        return calls.descriptors();
    }

    public int maxCalls() {
        return calls.capacity();
    }

    public boolean isDraining(int link) {
        return draining[link];
    }

    /** A link's state, which is for looking at until the next reload; null if the link is not in force. */
    public @Nullable LinkView link(int link) {
        return links.find(link);
    }

    Links links() {
        return links;
    }

    /** Leaves the call's path in {@link #stored}. */
    private int find(int owner, long callId) {
        refusingLink = Outcome.NO_LINK;
        int entry = calls.find(Objects.checkIndex(owner, Limits.MAX_OWNERS), callId);
        if (entry != CallTable.ABSENT) {
            calls.readPath(entry, stored);
        }
        return entry;
    }

    /** A call of a class on one link is by far the most common, and takes a short cut to the same answer. */
    private Outcome reserveNew(CallPath path) {
        LinkLoad link = path.length() == 1 ? links.find(path.link(0)) : null;
        int classIndex = link == null ? LinkLoad.NOT_CARRIED : link.indexOf(path.trafficClass(0));
        if (link == null
                || classIndex == LinkLoad.NOT_CARRIED
                || draining[path.link(0)]
                || calls.size() == calls.capacity()) {
            return reserve(none, path, true);
        }
        link.add(classIndex, 1);
        Outcome outcome = link.judge(classIndex);
        if (outcome != Outcome.FITS) {
            link.add(classIndex, -1);
            refusingLink = path.link(0);
        }
        return outcome;
    }

    /** Counts a path in place of an old one, which is empty for a new call. A refusal leaves the counts as they were. */
    private Outcome reserve(CallPath old, CallPath path, boolean withinLimits) {
        Outcome outcome = links.validate(path);
        if (outcome == Outcome.FITS && withinLimits) {
            outcome = links.checkQuality(path);
        }
        if (outcome != Outcome.FITS) {
            refusingLink = links.blamedLink();
            return outcome;
        }
        if (old.length() == 0 && calls.size() == calls.capacity()) {
            return Outcome.CALL_TABLE_FULL;
        }
        links.count(old, -1);
        links.count(path, 1);
        outcome = withinLimits ? judgeNewHops(old, path) : Outcome.FITS;
        if (outcome != Outcome.FITS) {
            links.count(path, -1);
            links.count(old, 1);
        }
        return outcome;
    }

    private Outcome judgeNewHops(CallPath old, CallPath path) {
        for (int hop = 0; hop < path.length(); hop++) {
            if (old.length() == 0 || !path.isHopOf(hop, old)) {
                Outcome outcome = draining[path.link(hop)]
                        ? Outcome.LINK_DRAINING
                        : links.load(path.link(hop)).judge(path, hop);
                if (outcome != Outcome.FITS) {
                    refusingLink = path.link(hop);
                    return outcome;
                }
            }
        }
        return Outcome.FITS;
    }

    private void enter(int owner, long callId, CallPath path, long heldUntil) {
        int entry = calls.add(owner, callId, path);
        holds.set(entry, heldUntil);
        handover.track(entry, path, 1);
    }

    /** The old path is in {@link #stored}, and the counts have been changed. */
    private void rewrite(int entry, CallPath path) {
        handover.track(entry, stored, -1);
        handover.track(entry, path, 1);
        calls.replacePath(entry, stored, path);
    }

    /** The call's path is in {@link #stored}. */
    private void leave(int entry) {
        links.count(stored, -1);
        handover.track(entry, stored, -1);
        holds.set(entry, NEVER);
        calls.remove(entry, stored);
    }

    private int page(CallFilter filter, int cursor, int most, CallVisitor visitor, boolean release) {
        int end = (int) Math.min(calls.entriesUsed(), (long) cursor + ENTRIES_PER_PAGE);
        int entry = cursor;
        for (int visited = 0; entry < end && visited < most; entry++) {
            if (calls.isLive(entry) && matches(filter, entry)) {
                visitor.onCall(calls.owner(entry), calls.callId(entry), holds.deadline(entry), stored);
                visited++;
                if (release) {
                    leave(entry);
                }
            }
        }
        return entry < calls.entriesUsed() ? entry : 0;
    }

    private boolean matches(CallFilter filter, int entry) {
        if ((filter.owner != CallFilter.ANY && filter.owner != calls.owner(entry))
                || (filter.undeclaredOnly && calls.isMentioned(entry))) {
            return false;
        }
        calls.readPath(entry, stored);
        return filter.crosses(stored);
    }
}
