package dev.headroom.controller.engine;

import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.Outcome;

/** Counts paths in and out of the links in force, on all their hops or on none. A refusal leaves the counts as they were. */
final class Reservations {
    private final boolean[] draining = new boolean[Limits.MAX_KNOWN_NAMES];
    private final Lightening lightening = new Lightening();
    private Links links;
    private int refusingLink = Outcome.NO_LINK;

    Reservations(Links links) {
        this.links = links;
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

    void forgetRefusal() {
        refusingLink = Outcome.NO_LINK;
    }

    /** Counts a new call if it fits. A call of a class on one link is by far the most common, and takes a short cut. */
    Outcome add(CallPath path, boolean tableIsFull) {
        LinkLoad link = path.length() == 1 ? links.find(path.link(0)) : null;
        int classIndex = link == null ? LinkLoad.NOT_CARRIED : link.indexOf(path.trafficClass(0));
        if (link == null || classIndex == LinkLoad.NOT_CARRIED || draining[path.link(0)] || tableIsFull) {
            return addAnyPath(path, tableIsFull);
        }
        link.add(classIndex, 1);
        Outcome outcome = link.judge(classIndex);
        if (outcome != Outcome.FITS) {
            link.add(classIndex, -1);
            refusingLink = path.link(0);
        }
        return outcome;
    }

    void remove(CallPath path) {
        links.count(path, -1);
    }

    /** Counts a path in place of an old one, if the hops that are new or heavier fit. */
    Outcome change(CallPath old, CallPath path) {
        Outcome outcome = links.validate(path);
        if (outcome != Outcome.FITS) {
            return blamed(outcome);
        }
        links.swap(old, path);
        outcome = judgeChange(path, 0);
        if (outcome != Outcome.FITS) {
            // Only now, since finding the hops that are lighter can take many times as long.
            int lighterHops = lightening.lighterHops(links, old, path);
            refusingLink = Outcome.NO_LINK;
            outcome = Lightening.asksNoMore(old, path, lighterHops) ? Outcome.FITS : judgeChange(path, lighterHops);
        }
        if (outcome != Outcome.FITS) {
            links.swap(path, old);
        }
        return outcome;
    }

    boolean wouldLighten(CallPath old, CallPath path) {
        if (links.validate(path) != Outcome.FITS) {
            return false;
        }
        links.swap(old, path);
        int lighterHops = lightening.lighterHops(links, old, path);
        links.swap(path, old);
        return Lightening.asksNoMore(old, path, lighterHops);
    }

    /** Counts a path in place of an old one, which is empty for a new call, whatever the limits say. */
    Outcome force(CallPath old, CallPath path, boolean tableIsFull) {
        Outcome outcome = blamed(links.validate(path));
        if (outcome == Outcome.FITS && !tableIsFull) {
            links.swap(old, path);
        }
        return outcome == Outcome.FITS && tableIsFull ? Outcome.CALL_TABLE_FULL : outcome;
    }

    private Outcome addAnyPath(CallPath path, boolean tableIsFull) {
        Outcome outcome = links.validate(path);
        outcome = outcome == Outcome.FITS ? links.checkQuality(path) : outcome;
        if (outcome != Outcome.FITS) {
            return blamed(outcome);
        }
        if (tableIsFull) {
            return Outcome.CALL_TABLE_FULL;
        }
        links.count(path, 1);
        outcome = judge(path, 0);
        if (outcome != Outcome.FITS) {
            links.count(path, -1);
        }
        return outcome;
    }

    private Outcome judgeChange(CallPath path, int exemptHops) {
        Outcome outcome = links.checkQuality(path);
        return outcome == Outcome.FITS ? judge(path, exemptHops) : blamed(outcome);
    }

    /** Judges a path that is counted, but for the hops whose bit is set. */
    private Outcome judge(CallPath path, int exemptHops) {
        for (int hop = 0; hop < path.length(); hop++) {
            if ((exemptHops >> hop & 1) == 0) {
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

    private Outcome blamed(Outcome outcome) {
        refusingLink = links.blamedLink();
        return outcome;
    }
}
