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
 *
 * <p>A refusal is an {@link Outcome} with a cause, and changes nothing. {@link #refusingLink} names the link behind it.
 */
public final class Engine {
    /** A usual size for the call table. */
    public static final int DEFAULT_MAX_CALLS = 65_536;

    /** In place of a deadline: the call is not held. */
    public static final long NEVER = 0;

    private final CallTable calls;
    private final Holds holds;
    private final Reservations reservations;
    private final Handover handover;
    private final CallPath stored = new CallPath();
    private final CallPath none = new CallPath();

    /**
     * An engine with no call up, and room for {@code maxCalls}.
     *
     * @throws BadInputException unless that is 1 to {@link Limits#MAX_CALLS}
     */
    public Engine(Tables tables, int maxCalls) {
        this(new Links(tables, tables.directory()), maxCalls);
    }

    private Engine(Links links, int maxCalls) {
        if (maxCalls < 1 || maxCalls > Limits.MAX_CALLS) {
            throw new BadInputException("the call table holds 1 to " + Limits.MAX_CALLS + " calls, got " + maxCalls);
        }
        calls = new CallTable(maxCalls);
        holds = new Holds(maxCalls);
        reservations = new Reservations(links);
        handover = new Handover(calls, reservations);
    }

    /** For a recovery: it {@link #install}s any call and counts none, until a {@link #handover} gives it tables. */
    public static Engine withoutTables(int maxCalls) {
        return new Engine(Links.none(), maxCalls);
    }

    /**
     * Reserves room for the call on every link of its path, or on none.
     *
     * @return {@code ADMITTED}; {@code ALREADY_ADMITTED} if the same call is up; {@code ID_IN_USE} if another has this
     *     id, or this one is held; or a refusal as from {@link #ask}
     */
    public Outcome admit(int owner, long callId, CallPath path) {
        return admit(owner, callId, path, NEVER);
    }

    /**
     * Admits a call that {@link #expire} releases at {@code heldUntil} unless it is confirmed.
     *
     * @return the outcomes of a plain admit. A repeat is {@code ALREADY_ADMITTED}, and leaves the hold as it is.
     */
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
        Outcome outcome = reservations.add(path, calls.isFull());
        if (outcome == Outcome.FITS) {
            enter(owner, callId, path, heldUntil);
        }
        return outcome == Outcome.FITS ? Outcome.ADMITTED : outcome;
    }

    /**
     * Decides, and reserves nothing.
     *
     * @return {@code FITS} if such a call would be admitted now. A bad request is {@code BAD_PATH}, {@code BAD_DESCRIPTOR},
     *     {@code UNKNOWN_LINK} or {@code UNKNOWN_CLASS}. A link may answer {@code CLASS_NOT_CARRIED}, {@code QOS_UNAVAILABLE},
     *     {@code LINK_DRAINING}, {@code CLASS_LIMIT}, {@code CALL_LIMIT} or {@code NO_CELL_RATE}, and the engine {@code CALL_TABLE_FULL}.
     */
    public Outcome ask(CallPath path) {
        reservations.forgetRefusal();
        Outcome outcome = reservations.add(path, calls.isFull());
        if (outcome == Outcome.FITS) {
            reservations.remove(path);
        }
        return outcome;
    }

    /**
     * Gives a call another path, or leaves it as it is. A hop that stays or only gets lighter is never refused, even by a
     * link that is draining or over its limit.
     *
     * @return {@code MODIFIED}, {@code UNKNOWN_CALL}, or a refusal as from {@link #ask}
     */
    public Outcome modify(int owner, long callId, CallPath path) {
        int entry = find(owner, callId);
        if (entry == CallTable.ABSENT) {
            return Outcome.UNKNOWN_CALL;
        }
        Outcome outcome = stored.sameAs(path) ? Outcome.FITS : reservations.change(stored, path);
        if (outcome == Outcome.FITS) {
            rewrite(entry, path);
        }
        return outcome == Outcome.FITS ? Outcome.MODIFIED : outcome;
    }

    /** Whether there is such a call, and this path would only lighten its links. */
    public boolean wouldLighten(int owner, long callId, CallPath path) {
        return find(owner, callId) != CallTable.ABSENT && reservations.wouldLighten(stored, path);
    }

    /**
     * Records a call that is up already, so it is counted even where its links are draining or over their limit.
     *
     * @return {@code ADMITTED} if it is new, {@code ALREADY_ADMITTED} if it was so, and {@code MODIFIED} if it had another path
     *     or hold. Else a bad request as from {@link #ask}, {@code CLASS_NOT_CARRIED}, {@code QOS_UNAVAILABLE} or {@code CALL_TABLE_FULL}.
     */
    public Outcome install(int owner, long callId, CallPath path, long heldUntil) {
        int entry = find(owner, callId);
        boolean isNew = entry == CallTable.ABSENT;
        if (!isNew && stored.sameAs(path) && holds.deadline(entry) == heldUntil) {
            calls.mention(entry);
            return Outcome.ALREADY_ADMITTED;
        }
        Outcome outcome = reservations.force(isNew ? none : stored, path, isNew && calls.isFull());
        if (outcome != Outcome.FITS) {
            return outcome;
        }
        if (isNew) {
            enter(owner, callId, path, heldUntil);
            return Outcome.ADMITTED;
        }
        rewrite(entry, path);
        holds.set(entry, heldUntil);
        return Outcome.MODIFIED;
    }

    /**
     * Ends a call's hold, so that it stays up.
     *
     * @return {@code CONFIRMED}, also if it was not held; or {@code UNKNOWN_CALL}
     */
    public Outcome confirm(int owner, long callId) {
        int entry = calls.find(owner, callId);
        if (entry == CallTable.ABSENT) {
            return Outcome.UNKNOWN_CALL;
        }
        holds.set(entry, NEVER);
        calls.mention(entry);
        return Outcome.CONFIRMED;
    }

    /**
     * Ends a call, and frees exactly what it had reserved.
     *
     * @return {@code RELEASED} or {@code UNKNOWN_CALL}
     */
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

    /** Releases up to {@code most} calls whose hold has run out, the earliest first, and returns whether more are due. */
    public boolean expire(long now, int most, CallVisitor visitor) {
        for (int expired = 0; expired < most && hasExpired(now); expired++) {
            expireNext(now, visitor);
        }
        return hasExpired(now);
    }

    /** Like {@link #expire}, for as many calls as make a short step. */
    public void expireSome(long now, CallVisitor visitor) {
        for (int work = 0; work < Work.STEP && hasExpired(now); work += Work.toCount(stored)) {
            expireNext(now, visitor);
        }
    }

    /** Whether some call's hold has run out. */
    public boolean hasExpired(long now) {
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

    /** Like {@link #listCalls}, and releases each; as many as make a short step. */
    public int releaseCalls(CallFilter filter, int cursor, CallVisitor visitor) {
        return page(filter, cursor, Integer.MAX_VALUE, visitor, true);
    }

    /** Starts or ends draining a link. While it drains, it keeps its calls and refuses new ones. */
    public void drain(int link, boolean isDraining) {
        reservations.drain(link, isDraining);
    }

    /** What moves this engine to other tables. */
    public Handover handover() {
        return handover;
    }

    /** The link that refused the latest path, else {@link Outcome#NO_LINK}. */
    public int refusingLink() {
        return reservations.refusingLink();
    }

    /** The ids of links and classes, from which a {@link CallPath} is made. */
    public Directory directory() {
        return links().directory();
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

    /** The calls that are up, held ones included. */
    public int liveCalls() {
        return calls.size();
    }

    /** The same for one owner. */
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
        return reservations.isDraining(link);
    }

    /** A link's state, which follows the calls until the next reload; null if the link is not in force. */
    public @Nullable LinkView link(int link) {
        return links().find(link);
    }

    Links links() {
        return reservations.links();
    }

    CallTable calls() {
        return calls;
    }

    /** Leaves the call's path in {@link #stored}. */
    private int find(int owner, long callId) {
        reservations.forgetRefusal();
        int entry = calls.find(Objects.checkIndex(owner, Limits.MAX_OWNERS), callId);
        if (entry != CallTable.ABSENT) {
            calls.readPath(entry, stored);
        }
        return entry;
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
        reservations.remove(stored);
        handover.track(entry, stored, -1);
        holds.set(entry, NEVER);
        calls.remove(entry, stored);
    }

    private void expireNext(long now, CallVisitor visitor) {
        int entry = holds.due(now);
        calls.readPath(entry, stored);
        visitor.onCall(calls.owner(entry), calls.callId(entry), holds.deadline(entry), stored);
        leave(entry);
    }

    private int page(CallFilter filter, int cursor, int most, CallVisitor visitor, boolean release) {
        int entry = cursor;
        for (int visited = 0, work = 0; entry < calls.entriesUsed() && visited < most && work < Work.STEP; entry++) {
            work++;
            if (filter.matches(calls, entry, stored)) {
                visitor.onCall(calls.owner(entry), calls.callId(entry), holds.deadline(entry), stored);
                visited++;
                if (release) {
                    work += Work.toCount(stored);
                    leave(entry);
                }
            }
        }
        return entry < calls.entriesUsed() ? entry : 0;
    }
}
