package dev.headroom.controller.engine;

import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Directory;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.Priority;
import dev.headroom.protocol.Terms;
import dev.headroom.protocol.table.LinkTable;
import dev.headroom.protocol.table.Tables;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Decides and reserves. For one thread; the same commands always give the same answers. It allocates nothing after its
 * constructor, unless a link changes its rate or the index of calls that can be displaced must grow. Time comes in with the
 * commands, and is above 0; with leases or a grace it is in milliseconds. Links and classes go by their ids in
 * {@link #directory}. A call is known by its owner, a number below {@link Limits#MAX_OWNERS}, and its id.
 *
 * <p>A refusal is an {@link Outcome} with a cause, and changes nothing. {@link #refusingLink} names the link behind it.
 */
public final class Engine {
    /** A usual size for the call table. */
    public static final int DEFAULT_MAX_CALLS = 65_536;

    /** In place of a deadline: the call is not held. */
    public static final long NEVER = 0;

    private final LiveCalls calls;
    private final Reservations reservations;
    private final Rates rates;
    private final Expiry expiry;
    private final CallPages pages;
    private final Handover handover;
    private final Call found = new Call();

    /** Those that the latest request has given its call. */
    private long terms;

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
        calls = new LiveCalls(maxCalls);
        reservations = new Reservations(links, calls);
        rates = new Rates(calls, reservations);
        expiry = new Expiry(calls, reservations);
        pages = new CallPages(calls, reservations);
        handover = new Handover(calls, reservations, rates);
    }

    /** For a recovery: it {@link #install}s any call and counts none, until a {@link #handover} gives it tables. */
    public static Engine withoutTables(int maxCalls) {
        return new Engine(Links.none(), maxCalls);
    }

    /**
     * Reserves room for the call on every link of its path, or on none. It may displace weaker calls; see {@link #preempted}.
     *
     * @return {@code ADMITTED}; {@code ALREADY_ADMITTED} if the same call is up; {@code ID_IN_USE} if another has this
     *     id, or this one is held or in its grace; or a refusal as from {@link #ask}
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
        if (find(owner, callId)) {
            return repeatAdmit(path, heldUntil);
        }
        Outcome outcome = reserve(path);
        if (outcome != Outcome.FITS) {
            return outcome;
        }
        if (reservations.preempted() > 0) {
            reservations.displace(path, calls.table.isFull());
        }
        calls.add(owner, callId, path, terms, heldUntil);
        return Outcome.ADMITTED;
    }

    /**
     * Decides, and reserves nothing.
     *
     * @return {@code FITS} if such a call would be admitted now. A bad request is {@code BAD_PATH}, {@code BAD_PRIORITY}, {@code BAD_DESCRIPTOR},
     *     {@code UNKNOWN_LINK} or {@code UNKNOWN_CLASS}. A link may answer {@code CLASS_NOT_CARRIED}, {@code QOS_UNAVAILABLE},
     *     {@code LINK_DRAINING}, {@code CLASS_LIMIT}, {@code CALL_LIMIT} or {@code NO_CELL_RATE}, and the engine {@code CALL_TABLE_FULL}.
     */
    public Outcome ask(CallPath path) {
        reservations.forgetLatest();
        Outcome outcome = reserve(path);
        if (outcome == Outcome.FITS) {
            reservations.withdraw(path);
        }
        return outcome;
    }

    /**
     * Gives a call another path, or leaves it as it is. A hop that stays or only gets lighter is never refused, even by a
     * link that is draining or over its limit. This ends a grace, if the hops that were displaced fit or are gone.
     *
     * @return {@code MODIFIED}, {@code UNKNOWN_CALL}, or a refusal as from {@link #ask}
     */
    public Outcome modify(int owner, long callId, CallPath path) {
        if (!find(owner, callId)) {
            return Outcome.UNKNOWN_CALL;
        }
        if (!resolveTerms(path, found.terms)) {
            return Outcome.BAD_PRIORITY;
        }
        if (isUnchanged(path)) {
            calls.table.mention(found.entry);
            calls.renew(found);
            return Outcome.MODIFIED;
        }
        Outcome outcome = reservations.change(found, path, PackedTerms.setup(terms));
        if (outcome != Outcome.FITS) {
            return outcome;
        }
        reservations.displace(path, false);
        calls.replace(found, path, terms, found.heldUntil());
        return Outcome.MODIFIED;
    }

    /** Decides as {@link #modify} would, and changes nothing. */
    public Outcome askModify(int owner, long callId, CallPath path) {
        if (!find(owner, callId)) {
            return Outcome.UNKNOWN_CALL;
        }
        if (!resolveTerms(path, found.terms)) {
            return Outcome.BAD_PRIORITY;
        }
        Outcome outcome = reservations.change(found, path, PackedTerms.setup(terms));
        if (outcome == Outcome.FITS) {
            reservations.withdraw(path);
            links().count(found.path, found.displacedHops(), 1);
        }
        return outcome == Outcome.FITS ? Outcome.MODIFIED : outcome;
    }

    /** Whether there is such a call, and this path would only lighten its links. */
    public boolean wouldLighten(int owner, long callId, CallPath path) {
        return find(owner, callId) && reservations.wouldLighten(found, path);
    }

    /** Whether there is such a call, and a modify to this path would change nothing. */
    public boolean isUpWith(int owner, long callId, CallPath path) {
        return find(owner, callId) && resolveTerms(path, found.terms) && isUnchanged(path);
    }

    /**
     * Records a call that is up already, so it is counted even where its links are draining or over their limit.
     * A call in its grace stays so, unless it has another path.
     *
     * @return {@code ADMITTED} if it is new, {@code ALREADY_ADMITTED} if it was so, and {@code MODIFIED} if it had another path,
     *     terms or hold. Else a bad request as from {@link #ask}, {@code CLASS_NOT_CARRIED}, {@code QOS_UNAVAILABLE} or {@code CALL_TABLE_FULL}.
     */
    public Outcome install(int owner, long callId, CallPath path, long heldUntil) {
        boolean isNew = !find(owner, callId);
        if (!resolveTerms(path, isNew ? 0 : found.terms)) {
            return Outcome.BAD_PRIORITY;
        }
        if (!isNew
                && found.path.sameAs(path)
                && (found.displacedHops() != 0 || (isUnchanged(path) && found.heldUntil() == heldUntil))) {
            calls.table.mention(found.entry);
            calls.renew(found);
            return Outcome.ALREADY_ADMITTED;
        }
        Outcome outcome = reservations.force(isNew ? null : found, path, calls.table.isFull());
        if (outcome != Outcome.FITS) {
            return outcome;
        }
        if (isNew) {
            calls.add(owner, callId, path, terms, heldUntil);
            return Outcome.ADMITTED;
        }
        calls.replace(found, path, terms, heldUntil);
        return Outcome.MODIFIED;
    }

    /** Keeps a text with a live call until it ends. */
    public void setText(int owner, long callId, String text) {
        if (!text.isEmpty() && locate(owner, callId)) {
            calls.table.setText(found.entry, text);
        }
    }

    /** For a recovery: a call has been displaced on the hops whose bit is set, or with none its grace has ended. */
    public void installGrace(int owner, long callId, int displacedHops, long graceUntil) {
        if (!find(owner, callId)) {
            return;
        }
        int hops = displacedHops & ((1 << found.path.length()) - 1);
        links().count(found.path, found.displacedHops(), -1);
        links().count(found.path, hops, 1);
        if (hops != 0) {
            calls.displace(found, hops, graceUntil);
        } else if (found.displacedHops() != 0) {
            calls.replace(found, found.path, PackedTerms.asked(found.terms), NEVER);
        }
    }

    /**
     * Ends a call's hold, so that it stays up. Its lease, if it has one, starts now.
     *
     * @return {@code CONFIRMED}, also if it was not held; or {@code UNKNOWN_CALL}
     */
    public Outcome confirm(int owner, long callId) {
        if (!locate(owner, callId)) {
            return Outcome.UNKNOWN_CALL;
        }
        calls.confirm(found);
        return Outcome.CONFIRMED;
    }

    /**
     * Starts a call's lease again.
     *
     * @return {@code RENEWED}, also if no lease of it runs; or {@code UNKNOWN_CALL}
     */
    public Outcome renew(int owner, long callId) {
        if (!find(owner, callId)) {
            return Outcome.UNKNOWN_CALL;
        }
        calls.renew(found);
        return Outcome.RENEWED;
    }

    /** The same for all calls of an owner, in a time that does not grow with them. */
    public void renewAll(int owner) {
        calls.renewedAt[owner] = calls.now;
    }

    /**
     * Ends a call, and frees exactly what it had reserved.
     *
     * @return {@code RELEASED} or {@code UNKNOWN_CALL}
     */
    public Outcome release(int owner, long callId) {
        reservations.forgetLatest();
        int entry = calls.table.find(Objects.checkIndex(owner, Limits.MAX_OWNERS), callId);
        if (entry == CallTable.ABSENT) {
            return Outcome.UNKNOWN_CALL;
        }
        if (!reservations.releasePlain(entry)) {
            reservations.release(calls.read(entry, found));
        }
        return Outcome.RELEASED;
    }

    /** A hint that a request about this call is coming. Hints given together wait for memory once, and not each in turn. */
    public void prefetch(int owner, long callId) {
        calls.table.prefetch(owner, callId);
    }

    /** Sets the time from which leases and a grace run. It never goes back. */
    public void time(long now) {
        calls.now = Math.max(calls.now, now);
    }

    /** Sets who hears of the calls that are displaced or expire, in place of any before. */
    public void onEnding(EngineListener next) {
        calls.listener = next;
    }

    /** Releases up to {@code most} calls whose hold, lease or grace has run out, the earliest first, and returns whether more are due. */
    public boolean expire(long now, int most, CallVisitor visitor) {
        calls.now = now;
        return expiry.endUpTo(most, visitor);
    }

    /** What ends calls in short steps, as the time passes. */
    public Expiry expiry() {
        return expiry;
    }

    /** From now on the owner's calls count as {@link CallFilter#undeclared} until it mentions them again. */
    public void beginResync(int owner) {
        calls.table.forgetMentions(owner);
    }

    /** What lists calls, and releases many. */
    public CallPages pages() {
        return pages;
    }

    /** Starts or ends draining a link. While it drains, it keeps its calls and refuses new ones. */
    public void drain(int link, boolean isDraining) {
        reservations.drain(link, isDraining);
    }

    /** What moves this engine to other tables. */
    public Handover handover() {
        return handover;
    }

    /** What keeps its links at reduced rates. */
    public Rates rates() {
        return rates;
    }

    /** How many calls the latest path has displaced, or for an ask would displace. */
    public int preempted() {
        return reservations.preempted();
    }

    /** What a link that is not enforced would have answered to the latest path; else {@code FITS}. */
    public Outcome wouldRefuse() {
        return reservations.waived();
    }

    /** Copies the terms that the latest admit, modify or install has left its call with. */
    public void readTerms(Terms into) {
        PackedTerms.unpack(terms, into);
    }

    /** The link that refused the latest path, or would have; else {@link Outcome#NO_LINK}. */
    public int refusingLink() {
        return reservations.refusingLink();
    }

    /** The ids of links and classes, from which a {@link CallPath} is made. */
    public Directory directory() {
        return links().directory();
    }

    /** Valid until the next command; null if there is no such call. */
    public @Nullable Call call(int owner, long callId) {
        return locate(owner, callId) ? found : null;
    }

    /** The calls that are up, held ones included. */
    public int liveCalls() {
        return calls.table.size();
    }

    /** The same for one owner. */
    public int liveCalls(int owner) {
        return calls.table.size(owner);
    }

    /** How many calls there are of each kind. */
    public CallCounts counts() {
        return calls;
    }

    public int maxCalls() {
        return calls.table.capacity();
    }

    public boolean isDraining(int link) {
        return reservations.isDraining(link);
    }

    /** A link's state, which follows the calls until the next reload or change of its rate; null if the link is not in force. */
    public @Nullable LinkView link(int link) {
        return links().find(link);
    }

    /** A link's table at its configured capacity; null if the link is not in force. */
    public @Nullable LinkTable configuredTable(int link) {
        LinkLoad load = links().find(link);
        return load == null ? null : load.configured();
    }

    Links links() {
        return reservations.links();
    }

    LiveCalls calls() {
        return calls;
    }

    /** Like {@link #locate}, at the start of a command. */
    private boolean find(int owner, long callId) {
        reservations.forgetLatest();
        return locate(owner, callId);
    }

    /** Leaves the call in {@link #found}. */
    private boolean locate(int owner, long callId) {
        int entry = calls.table.find(Objects.checkIndex(owner, Limits.MAX_OWNERS), callId);
        if (entry != CallTable.ABSENT) {
            calls.read(entry, found);
        }
        return entry != CallTable.ABSENT;
    }

    /** Leaves them in {@link #terms}, and returns whether they are valid. */
    private boolean resolveTerms(CallPath path, long had) {
        terms = PackedTerms.resolve(path.terms(), links().usualPriority(path), had);
        return terms != PackedTerms.INVALID;
    }

    private Outcome reserve(CallPath path) {
        if (path.terms().isEmpty() && !links().givesPriorities()) {
            terms = 0;
            return reservations.add(path, Priority.WEAKEST, calls.table.isFull());
        }
        return resolveTerms(path, 0)
                ? reservations.add(path, PackedTerms.setup(terms), calls.table.isFull())
                : Outcome.BAD_PRIORITY;
    }

    private Outcome repeatAdmit(CallPath path, long heldUntil) {
        // The class's priority is left out, as a reload may have changed it since.
        terms = PackedTerms.resolve(path.terms(), PackedTerms.NO_PRIORITY, found.terms);
        // A plain admit must not be told that a call is safe which is about to expire.
        if (!isUnchanged(path) || (heldUntil == NEVER && found.heldUntil() != NEVER)) {
            return Outcome.ID_IN_USE;
        }
        calls.table.mention(found.entry);
        return Outcome.ALREADY_ADMITTED;
    }

    private boolean isUnchanged(CallPath path) {
        return found.path.sameAs(path) && terms == PackedTerms.asked(found.terms) && found.displacedHops() == 0;
    }
}
