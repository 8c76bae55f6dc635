package dev.headroom.controller.engine;

import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.Priority;
import dev.headroom.protocol.Reason;

/**
 * Chooses the calls that a stronger one displaces. Victims are only counted out of their links at first, so that a refusal
 * or an ask can {@link #undo} it all.
 */
final class Preemption {
    /** After the link's classes come the lists of signalled calls that reserve, and of those that do not. */
    private static final int SIGNALLED_LISTS = 2;

    private final LiveCalls calls;
    private final Call victim = new Call();
    private final int[] victims = new int[Limits.MAX_VICTIMS];
    private final int[] victimLinks = new int[Limits.MAX_VICTIMS];

    /** For each list of the link and priority at hand, the next node. */
    private final int[] cursors = new int[Limits.MAX_LINK_CLASSES + SIGNALLED_LISTS];

    private int count;

    /** The hashes of the different descriptors that the request under way has tried. */
    private final long[] descriptors = new long[Limits.MAX_VICTIM_DESCRIPTORS];

    private int descriptorCount;

    /** The entry of the call that asks, if it is up already. */
    private int asking = CallTable.ABSENT;

    Preemption(LiveCalls calls) {
        this.calls = calls;
    }

    int count() {
        return count;
    }

    void askFor(int entry) {
        asking = entry;
    }

    /** Counts weaker calls out until a hop that is counted fits, and returns how it is judged then. */
    Outcome makeRoom(Links links, CallPath path, int hop, Outcome refusal, int setupPriority) {
        LinkLoad link = links.load(path.link(hop));
        Outcome outcome = refusal;
        int priority = Priority.WEAKEST;
        while (outcome != Outcome.FITS && priority > setupPriority && mayTryMore()) {
            if (!calls.index.hasAny(path.link(hop), priority)) {
                priority--;
                continue;
            }
            Outcome curing = outcome;
            long easing = link.classesThatEase(path, hop, curing);
            open(link, path.link(hop), priority, curing, easing);
            boolean sameLimit = true;
            while (sameLimit && mayTryMore() && takeNext(links, path, hop)) {
                outcome = link.judge(path, hop);
                sameLimit = outcome == curing && link.classesThatEase(path, hop, outcome) == easing;
            }
            // Once another limit is in the way, weaker calls that were of no use may be.
            priority = sameLimit ? priority - 1 : Priority.WEAKEST;
        }
        return outcome;
    }

    /** For a full call table: sees to it that there is a victim, on any link of the path. */
    boolean makePlace(Links links, CallPath path, int setupPriority) {
        for (int priority = Priority.WEAKEST; count == 0 && priority > setupPriority; priority--) {
            for (int hop = 0; count == 0 && hop < path.length(); hop++) {
                if (links.load(path.link(hop)).isEnforced()) {
                    open(links.load(path.link(hop)), path.link(hop), priority, Outcome.CALL_LIMIT, -1);
                    takeNext(links, path, hop);
                }
            }
        }
        return count > 0;
    }

    /** Counts back in, the strongest first, each victim that the path can do without. The hops whose bit is set need not fit. */
    void spareNeedless(Links links, CallPath path, int exemptHops) {
        for (int priority = 1; count > 1 && priority <= Priority.WEAKEST; priority++) {
            for (int at = count - 1; at >= 0; at--) {
                if (PackedTerms.holding(calls.table.terms(victims[at])) == priority) {
                    restore(links, victims[at]);
                    if (fits(links, path, exemptHops)) {
                        count--;
                        System.arraycopy(victims, at + 1, victims, at, count - at);
                        System.arraycopy(victimLinks, at + 1, victimLinks, at, count - at);
                    } else {
                        remove(links, victim);
                    }
                }
            }
        }
    }

    void undo(Links links) {
        for (; count > 0; count--) {
            restore(links, victims[count - 1]);
        }
    }

    /** Ends the victims, or gives them their grace. The path that displaces them is counted, and may need the first one's place in the call table. */
    void carryOut(Links links, CallPath path, int exemptHops, boolean needsPlace) {
        for (int at = 0; at < count; at++) {
            calls.read(victims[at], victim);
            victim.terms &= ~PackedTerms.CHOSEN;
            boolean stays = victim.heldUntil() == Engine.NEVER
                    && !(needsPlace && at == 0)
                    && links.load(victimLinks[at]).policy().graceMillis() > 0
                    && giveGrace(links, path, exemptHops);
            calls.listener.onEnding(victim, Reason.PREEMPTED, victimLinks[at], stays);
            if (!stays) {
                calls.remove(victim);
            }
        }
        count = 0;
    }

    /** The victim goes on sending, so it counts again wherever there is room. Where there is none, the link must allow a grace. */
    private boolean giveGrace(Links links, CallPath path, int exemptHops) {
        int hops = victim.displacedHops();
        int graceMillis = Limits.MAX_HOLD_MILLIS;
        for (int hop = 0; hop < victim.path.length(); hop++) {
            if ((hops >> hop & 1) == 0) {
                links.count(victim.path, ~(1 << hop), 1);
                if (!fits(links, path, exemptHops)) {
                    links.count(victim.path, ~(1 << hop), -1);
                    hops |= 1 << hop;
                    graceMillis = Math.min(
                            graceMillis,
                            links.load(victim.path.link(hop)).policy().graceMillis());
                }
            }
        }
        if (graceMillis == 0 || hops == victim.displacedHops()) {
            links.count(victim.path, hops, -1);
            return false;
        }
        long until = calls.now + graceMillis;
        calls.displace(
                victim, hops, victim.graceUntil() == Engine.NEVER ? until : Math.min(until, victim.graceUntil()));
        return true;
    }

    private void open(LinkLoad link, int linkId, int priority, Outcome refusal, long easing) {
        int classes = link.classCount();
        for (int list = 0; list < classes; list++) {
            cursors[list] = (easing >> list & 1) == 0 || link.callsAt(list) == 0
                    ? PriorityIndex.NONE
                    : calls.index.newest(linkId, link.classId(list), priority);
        }
        boolean anySignalled = refusal != Outcome.CLASS_LIMIT && link.signalledCalls() > 0;
        cursors[classes] = anySignalled ? calls.index.newest(linkId, CallPath.SIGNALLED, priority) : PriorityIndex.NONE;
        cursors[classes + 1] = anySignalled && refusal == Outcome.CALL_LIMIT
                ? calls.index.newest(linkId, PriorityIndex.BEST_EFFORT, priority)
                : PriorityIndex.NONE;
    }

    /** Among the newest of each list, takes the lightest call whose mean rate is at least the newcomer's, else the heaviest. */
    private boolean takeNext(Links links, CallPath path, int hop) {
        LinkLoad link = links.load(path.link(hop));
        double neededBps = link.meanBps(path, hop);
        int best = PriorityIndex.NONE;
        double bestBps = 0;
        for (int list = 0; list < link.classCount() + SIGNALLED_LISTS; list++) {
            int node = cursors[list];
            while (node != PriorityIndex.NONE && !isFree(PriorityIndex.entryOf(node))) {
                node = calls.index.older(node);
            }
            cursors[list] = node;
            if (node != PriorityIndex.NONE) {
                double bps = list < link.classCount()
                        ? link.meanBps(list)
                        : link.meanBps(calls.read(PriorityIndex.entryOf(node), victim)
                                .path
                                .descriptor());
                if (best == PriorityIndex.NONE || isBetter(bps, bestBps, neededBps)) {
                    best = node;
                    bestBps = bps;
                }
            }
        }
        if (best != PriorityIndex.NONE) {
            descriptorCount = count == 0 ? 0 : descriptorCount;
            victimLinks[count] = path.link(hop);
            victims[count++] = PriorityIndex.entryOf(best);
            remove(links, calls.read(PriorityIndex.entryOf(best), victim));
            if (victim.path.isSignalled()) {
                noteDescriptor(ContractScale.hash(victim.path.descriptor()));
            }
        }
        return best != PriorityIndex.NONE;
    }

    private boolean mayTryMore() {
        return count == 0 || (count < victims.length && descriptorCount < descriptors.length);
    }

    private void noteDescriptor(long hash) {
        int at = 0;
        while (at < descriptorCount && descriptors[at] != hash) {
            at++;
        }
        descriptors[at] = hash;
        descriptorCount = Math.max(descriptorCount, at + 1);
    }

    private static boolean isBetter(double bps, double bestBps, double neededBps) {
        return bestBps < neededBps ? bps > bestBps : bps >= neededBps && bps < bestBps;
    }

    private boolean isFree(int entry) {
        return entry != asking && (calls.table.terms(entry) & PackedTerms.CHOSEN) == 0;
    }

    private void remove(Links links, Call call) {
        links.count(call.path, call.displacedHops(), -1);
        calls.table.setTerms(call.entry, call.terms | PackedTerms.CHOSEN);
    }

    /** Leaves the call in {@link #victim}. */
    private void restore(Links links, int entry) {
        calls.read(entry, victim);
        links.count(victim.path, victim.displacedHops(), 1);
        calls.table.setTerms(entry, victim.terms & ~PackedTerms.CHOSEN);
    }

    private static boolean fits(Links links, CallPath path, int exemptHops) {
        for (int hop = 0; hop < path.length(); hop++) {
            LinkLoad link = links.load(path.link(hop));
            if ((exemptHops >> hop & 1) == 0 && link.isEnforced() && link.judge(path, hop) != Outcome.FITS) {
                return false;
            }
        }
        return true;
    }
}
