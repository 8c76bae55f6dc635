package dev.headroom.controller.engine;

import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.Priority;
import org.jspecify.annotations.Nullable;

/**
 * Counts paths in and out of the links in force, on all their hops or on none. A refusal leaves the counts as they were. A path
 * that fits may have victims, which its caller must then {@link #displace} or {@link #withdraw}.
 */
final class Reservations {
    private final boolean[] draining = new boolean[Limits.MAX_KNOWN_NAMES];
    private final Lightening lightening = new Lightening();
    private final LiveCalls calls;
    private final Preemption preemption;
    private Links links;

    // Of the latest path.
    private int refusingLink = Outcome.NO_LINK;
    private Outcome waived = Outcome.FITS;
    private int exemptHops;
    private int preempted;

    Reservations(Links links, LiveCalls calls) {
        this.links = links;
        this.calls = calls;
        preemption = new Preemption(calls);
    }

    Links links() {
        return links;
    }

    /** The live calls must be counted in them already. */
    void moveTo(Links next) {
        links = next;
    }

    void drain(int link, boolean isDraining) {
        draining[link] = isDraining;
    }

    boolean isDraining(int link) {
        return draining[link];
    }

    int refusingLink() {
        return refusingLink;
    }

    Outcome waived() {
        return waived;
    }

    int preempted() {
        return preempted;
    }

    void forgetLatest() {
        if (refusingLink != Outcome.NO_LINK || preempted != 0) {
            refusingLink = Outcome.NO_LINK;
            waived = Outcome.FITS;
            preempted = 0;
        }
    }

    /** Counts a new call if it fits. A call of a class on one link is by far the most common, and takes a short cut. */
    Outcome add(CallPath path, int setupPriority, boolean tableIsFull) {
        LinkLoad link = path.length() == 1 ? links.find(path.link(0)) : null;
        int classIndex = link == null ? LinkLoad.NOT_CARRIED : link.indexOf(path.trafficClass(0));
        if (link == null || classIndex == LinkLoad.NOT_CARRIED || draining[path.link(0)] || tableIsFull) {
            return addAnyPath(path, setupPriority, tableIsFull);
        }
        link.add(classIndex, 1);
        Outcome outcome = link.judge(classIndex);
        if (outcome != Outcome.FITS) {
            outcome = setupPriority == Priority.WEAKEST && link.isEnforced()
                    ? refuse(path.link(0), outcome)
                    : judge(path, 0, setupPriority);
            if (outcome != Outcome.FITS) {
                link.add(classIndex, -1);
            }
        }
        return outcome;
    }

    /** Ends a live call. */
    void release(Call call) {
        links.count(call.path, call.displacedHops(), -1);
        calls.remove(call);
    }

    /** The short cut of {@link #add} again. Returns false for any other call, which it leaves. */
    boolean releasePlain(int entry) {
        int hop = calls.table.firstHop(entry);
        LinkLoad link = calls.isPlain(entry) ? links.find(hop >>> Short.SIZE) : null;
        int classIndex = link == null ? LinkLoad.NOT_CARRIED : link.indexOf((char) hop);
        if (link == null || classIndex == LinkLoad.NOT_CARRIED) {
            return false;
        }
        link.add(classIndex, -1);
        calls.table.remove(entry, 1, false);
        return true;
    }

    /** Takes back a path that has just been added. */
    void withdraw(CallPath path) {
        links.count(path, 0, -1);
        preemption.undo(links);
    }

    /** Ends the victims of a path that has just been counted. */
    void displace(CallPath path, boolean needsPlace) {
        preemption.carryOut(links, path, exemptHops, needsPlace);
    }

    /** Counts a path in place of a call's, if the hops that are new, heavier or displaced fit. */
    Outcome change(Call old, CallPath path, int setupPriority) {
        Outcome outcome = links.validate(path);
        if (outcome != Outcome.FITS) {
            return refuse(links.blamedLink(), outcome);
        }
        links.swap(old, path, 1);
        outcome = checkQuality(path);
        outcome = outcome == Outcome.FITS ? judge(path, 0, Priority.WEAKEST) : outcome;
        if (outcome != Outcome.FITS || waived != Outcome.FITS) {
            // Only now, since finding the hops that are lighter can take many times as long.
            forgetLatest();
            outcome = judgeHeavierHops(old, path, setupPriority);
        }
        if (outcome != Outcome.FITS) {
            links.swap(old, path, -1);
        }
        return outcome;
    }

    boolean wouldLighten(Call old, CallPath path) {
        if (links.validate(path) != Outcome.FITS) {
            return false;
        }
        links.swap(old, path, 1);
        int lighterHops = lightening.lighterHops(links, old, path);
        links.swap(old, path, -1);
        return Lightening.asksNoMore(old.path, path, lighterHops);
    }

    /** Counts a path in place of a call's, if there is one, whatever the limits say. */
    Outcome force(@Nullable Call old, CallPath path, boolean tableIsFull) {
        Outcome outcome = links.validate(path);
        if (outcome != Outcome.FITS) {
            return refuse(links.blamedLink(), outcome);
        }
        if (old != null) {
            links.swap(old, path, 1);
        } else if (tableIsFull) {
            return Outcome.CALL_TABLE_FULL;
        } else {
            links.count(path, 0, 1);
        }
        return Outcome.FITS;
    }

    private Outcome addAnyPath(CallPath path, int setupPriority, boolean tableIsFull) {
        Outcome outcome = links.validate(path);
        outcome = outcome == Outcome.FITS ? checkQuality(path) : refuse(links.blamedLink(), outcome);
        if (outcome != Outcome.FITS) {
            return outcome;
        }
        links.count(path, 0, 1);
        outcome = judge(path, 0, setupPriority);
        if (tableIsFull && (outcome != Outcome.FITS || !preemption.makePlace(links, path, setupPriority))) {
            outcome = refuse(Outcome.NO_LINK, Outcome.CALL_TABLE_FULL);
        }
        preempted = preemption.count();
        if (outcome != Outcome.FITS) {
            links.count(path, 0, -1);
        }
        return outcome;
    }

    private Outcome judgeHeavierHops(Call old, CallPath path, int setupPriority) {
        int lighterHops = lightening.lighterHops(links, old, path);
        if (Lightening.asksNoMore(old.path, path, lighterHops)) {
            return Outcome.FITS;
        }
        preemption.askFor(old.entry);
        Outcome outcome = checkQuality(path);
        outcome = outcome == Outcome.FITS ? judge(path, lighterHops, setupPriority) : outcome;
        preemption.askFor(CallTable.ABSENT);
        return outcome;
    }

    /** The links that are enforced may refuse a path that one before them has let pass. */
    private Outcome checkQuality(CallPath path) {
        Outcome outcome = links.checkQuality(path, false);
        if (outcome == Outcome.FITS) {
            return outcome;
        }
        waive(links.blamedLink(), outcome);
        outcome = links.checkQuality(path, true);
        return outcome == Outcome.FITS ? outcome : refuse(links.blamedLink(), outcome);
    }

    /** Judges a path that is counted, but for the hops whose bit is set. */
    private Outcome judge(CallPath path, int exempt, int setupPriority) {
        for (int hop = 0; hop < path.length(); hop++) {
            Outcome outcome = (exempt >> hop & 1) == 0 ? judgeHop(path, hop, setupPriority) : Outcome.FITS;
            if (outcome != Outcome.FITS) {
                preemption.undo(links);
                return refuse(path.link(hop), outcome);
            }
        }
        preemption.spareNeedless(links, path, exempt);
        preempted = preemption.count();
        exemptHops = exempt;
        return Outcome.FITS;
    }

    private Outcome judgeHop(CallPath path, int hop, int setupPriority) {
        if (draining[path.link(hop)]) {
            return Outcome.LINK_DRAINING;
        }
        LinkLoad link = links.load(path.link(hop));
        Outcome outcome = link.judge(path, hop);
        if (outcome == Outcome.FITS) {
            return outcome;
        }
        return link.isEnforced()
                ? preemption.makeRoom(links, path, hop, outcome, setupPriority)
                : waive(path.link(hop), outcome);
    }

    private Outcome waive(int link, Outcome refusal) {
        if (waived == Outcome.FITS) {
            waived = refusal;
            refusingLink = link;
        }
        return Outcome.FITS;
    }

    private Outcome refuse(int link, Outcome refusal) {
        refusingLink = link;
        waived = Outcome.FITS;
        return refusal;
    }
}
