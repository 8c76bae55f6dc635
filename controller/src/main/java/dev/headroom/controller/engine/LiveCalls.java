package dev.headroom.controller.engine;

import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Limits;
import org.agrona.collections.Hashing;
import org.agrona.collections.Int2IntCounterMap;
import org.jspecify.annotations.Nullable;

/** The calls that are up, with their deadlines and their places in the index. Their links must be counted by whoever changes them. */
final class LiveCalls implements CallCounts {
    /** Follows the calls, while they are counted anew somewhere else. */
    interface Follower {
        /** The call in an entry has come (+1) or gone (−1). It does not count on the hops whose bit is set. */
        void track(int entry, CallPath path, int displacedHops, int change);
    }

    final CallTable table;
    final Deadlines deadlines;
    final PriorityIndex index;

    /** When each owner last renewed all its leases. A call's own deadline moves only once it is due. */
    final long[] renewedAt = new long[Limits.MAX_OWNERS];

    long now;
    EngineListener listener = (call, reason, link, stays) -> {};

    @Nullable
    Follower follower;

    private final Int2IntCounterMap displacedOnLink =
            new Int2IntCounterMap(2 * Limits.MAX_KNOWN_NAMES, Hashing.DEFAULT_LOAD_FACTOR, 0);
    private int held;
    private int withTerms;
    private int displaced;

    LiveCalls(int capacity) {
        table = new CallTable(capacity);
        deadlines = new Deadlines(capacity);
        index = new PriorityIndex(capacity);
    }

    @Override
    public int held() {
        return held;
    }

    @Override
    public int withDescriptor() {
        return table.descriptors();
    }

    @Override
    public long hops() {
        return table.hops();
    }

    @Override
    public CallTexts texts() {
        return table.texts;
    }

    @Override
    public int withText(int owner) {
        return table.withText(owner);
    }

    @Override
    public int withTerms() {
        return withTerms;
    }

    @Override
    public int displaced() {
        return displaced;
    }

    @Override
    public int displaced(int link) {
        return displacedOnLink.get(link);
    }

    /** Whether a call has one hop, and nothing but the table keeps track of it. */
    boolean isPlain(int entry) {
        return table.hasOneHopAndNoTerms(entry) && follower == null && deadlines.deadline(entry) == Engine.NEVER;
    }

    Call read(int entry, Call into) {
        into.entry = entry;
        into.owner = table.owner(entry);
        into.id = table.callId(entry);
        byte[] text = table.text(entry);
        // With the usual collector, storing a reference can cost a memory fence.
        if (text.length > 0 || into.text.length > 0) {
            into.text = text;
        }
        into.terms = table.terms(entry);
        into.deadline = deadlines.deadline(entry);
        table.readPath(entry, into.path);
        return into;
    }

    /** A lease runs from now, unless the call is held. */
    void add(int owner, long callId, CallPath path, long terms, long heldUntil) {
        int entry = table.add(owner, callId, path);
        if ((terms | heldUntil) != 0 || follower != null) {
            long running = running(terms, heldUntil);
            track(entry, path, running, deadline(running, heldUntil), 1);
        }
    }

    void remove(Call call) {
        if ((call.terms | call.deadline) != 0 || follower != null) {
            track(call.entry, call.path, call.terms, call.deadline, -1);
        }
        table.remove(call.entry, call.path.length(), call.path.isSignalled());
    }

    /** Like {@link #add}, in place of a call. */
    void replace(Call old, CallPath path, long terms, long heldUntil) {
        track(old.entry, old.path, old.terms, old.deadline, -1);
        table.replacePath(old.entry, old.path, path);
        long running = running(terms, heldUntil);
        track(old.entry, path, running, deadline(running, heldUntil), 1);
    }

    /** The call stays until then, and no longer counts on these hops. This does not mention it to a resync. */
    void displace(Call call, int hops, long graceUntil) {
        track(call.entry, call.path, call.terms, call.deadline, -1);
        track(call.entry, call.path, PackedTerms.displaced(call.terms, hops), graceUntil, 1);
        read(call.entry, call);
    }

    void confirm(Call call) {
        table.mention(call.entry);
        if (call.heldUntil() != Engine.NEVER) {
            held--;
            long running = running(call.terms, Engine.NEVER);
            if (running != 0) {
                table.setTerms(call.entry, running);
            }
            deadlines.set(call.entry, deadline(running, Engine.NEVER));
        }
    }

    void renew(Call call) {
        if ((call.terms & PackedTerms.LEASE_RUNS) != 0) {
            deadlines.set(call.entry, now + PackedTerms.leaseMillis(call.terms));
        }
    }

    /** Whether the call's time is up. A lease that its owner has renewed meanwhile gets its later deadline here. */
    boolean hasRunOut(Call call) {
        if (call.deadline == Engine.NEVER || call.deadline > now) {
            return false;
        }
        long renewedUntil = renewedAt[call.owner] + PackedTerms.leaseMillis(call.terms);
        if ((call.terms & PackedTerms.LEASE_RUNS) == 0 || renewedUntil <= now) {
            return true;
        }
        deadlines.set(call.entry, renewedUntil);
        return false;
    }

    private static long running(long terms, long heldUntil) {
        return heldUntil == Engine.NEVER && PackedTerms.leaseMillis(terms) > 0 ? terms | PackedTerms.LEASE_RUNS : terms;
    }

    private long deadline(long terms, long heldUntil) {
        return (terms & PackedTerms.LEASE_RUNS) == 0 ? heldUntil : now + PackedTerms.leaseMillis(terms);
    }

    private void track(int entry, CallPath path, long terms, long deadline, int change) {
        int displacedHops = PackedTerms.displacedHops(terms);
        if (deadline != Engine.NEVER) {
            deadlines.set(entry, change > 0 ? deadline : Engine.NEVER);
            held += (terms & PackedTerms.LEASE_RUNS) == 0 && displacedHops == 0 ? change : 0;
        }
        if (terms != 0) {
            table.setTerms(entry, change > 0 ? terms : 0);
            index.track(entry, path, terms, change);
            withTerms += change;
            displaced += displacedHops == 0 ? 0 : change;
        }
        for (int hops = displacedHops; hops != 0; hops &= hops - 1) {
            displacedOnLink.addAndGet(path.link(Integer.numberOfTrailingZeros(hops)), change);
        }
        if (follower != null) {
            follower.track(entry, path, displacedHops, change);
        }
    }
}
