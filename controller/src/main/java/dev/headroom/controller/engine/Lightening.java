package dev.headroom.controller.engine;

import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Descriptor;
import dev.headroom.protocol.table.ContractGrid;
import dev.headroom.protocol.table.Envelope;
import dev.headroom.protocol.table.Policing;
import dev.headroom.protocol.table.Signalling;
import dev.headroom.protocol.table.Weights;
import java.util.Arrays;

/**
 * Finds the hops of a modified call that take no more from their link than the call had there. Such a hop cannot make any
 * loss worse, so it is never refused.
 */
final class Lightening {
    private final Policing policing = new Policing();
    private final Envelope before = new Envelope();
    private final Envelope after = new Envelope();

    /** At each point of a link's grid, how much more the old hop weighs than the new. */
    private final long[] shed = new long[ContractGrid.MAX_ROWS * ContractGrid.COLUMNS];

    // The same of the mean rate, and of the strictness that it asks of the link.
    private double shedBps;
    private int shedStrictness;

    /** Whether all hops are among {@code lighterHops}, and the call asks for no better service than it had. */
    static boolean asksNoMore(CallPath old, CallPath path, int lighterHops) {
        if (Integer.bitCount(lighterHops) < path.length() || !path.isSignalled()) {
            return Integer.bitCount(lighterHops) == path.length();
        }
        Descriptor asked = path.descriptor();
        Descriptor had = old.descriptor();
        if (!old.isSignalled() || had.category() != asked.category()) {
            return asked.clr() == 0 && asked.maxDelayMicros() == 0 && asked.maxPacketBytes() == 0;
        }
        return isNoStricter(asked.clr(), had.clr())
                && isNoStricter((double) asked.maxDelayMicros(), (double) had.maxDelayMicros())
                && asked.maxPacketBytes() <= had.maxPacketBytes();
    }

    /** A bit for each hop of a valid path that stays or gets lighter. The path must be counted in place of the old one. */
    int lighterHops(Links links, Call call, CallPath path) {
        CallPath old = call.path;
        int lighter = 0;
        // A hop that has been displaced has no room to pass on.
        int replaced = call.displacedHops();
        // Hops that stay are paired first, since a path may cross a link twice.
        for (int pass = 0; pass < 2; pass++) {
            for (int hop = 0; hop < path.length(); hop++) {
                for (int was = 0; was < old.length() && (lighter >> hop & 1) == 0; was++) {
                    boolean candidate = (replaced >> was & 1) == 0
                            && (pass == 0 ? old.packed(was) == path.packed(hop) : old.link(was) == path.link(hop));
                    if (candidate && isLighter(links, call, was, path, hop)) {
                        lighter |= 1 << hop;
                        replaced |= 1 << was;
                    }
                }
            }
        }
        return lighter;
    }

    private boolean isLighter(Links links, Call call, int was, CallPath path, int hop) {
        CallPath old = call.path;
        LinkLoad link = links.load(path.link(hop));
        int from = link.indexOf(old.trafficClass(was));
        int to = link.indexOf(path.trafficClass(hop));
        boolean wasClass = from != LinkLoad.NOT_CARRIED;
        boolean isClass = to != LinkLoad.NOT_CARRIED;
        if (from == to) {
            return isClass
                    || (links.lossSlack(path) >= links.lossSlack(old)
                            && isWithin(link, path.descriptor(), old.descriptor())
                            && keepsOwnTarget(links, link, call, path));
        }
        if ((isClass && !link.isWithinQuota(to)) || (wasClass && !link.hasGivenUpRoom(from))) {
            return false;
        }
        boolean atAnyLoad =
                wasClass && (isClass ? link.isLighter(to, from) : isBelowMean(link, path.descriptor(), from));
        return atAnyLoad || isLighterAtThisLoad(links, old, was, path, hop);
    }

    /** Whether the old contract allowed all that the new one does. */
    private boolean isWithin(LinkLoad link, Descriptor asked, Descriptor had) {
        Signalling rule = link.signalling();
        if (rule == null || !Policing.reserves(asked) || !Policing.reserves(had)) {
            return !Policing.reserves(asked);
        }
        return after.of(policing.of(asked, rule.mtuBytes())).isWithin(before.of(policing.of(had, rule.mtuBytes())));
    }

    /** At a lower mean rate, the same bursts lose a larger share of a call. A link that is full may not be able to promise that. */
    private static boolean keepsOwnTarget(Links links, LinkLoad link, Call old, CallPath path) {
        Signalling rule = link.signalling();
        if (rule == null || !Policing.reserves(path.descriptor())) {
            return true;
        }
        int had = rule.strictness(link.weigh(old.path.descriptor()).exposure(), links.lossSlack(old.path));
        if (rule.strictness(link.weigh(path.descriptor()).exposure(), links.lossSlack(path)) <= had
                || !link.isOverLimit()) {
            return true;
        }
        // A link that was over its limit before has no promise to break.
        links.swap(old, path, -1);
        boolean wasOverLimit = link.isOverLimit();
        links.swap(old, path, 1);
        return wasOverLimit;
    }

    private boolean isBelowMean(LinkLoad link, Descriptor asked, int classIndex) {
        Signalling rule = link.signalling();
        if (rule == null || !Policing.reserves(asked) || asked.clr() > 0) {
            return !Policing.reserves(asked);
        }
        return after.of(policing.of(asked, rule.mtuBytes())).isSmoothAndBelow(link.meanBps(classIndex));
    }

    /** The link's grid weighs classes and descriptors alike, at every time scale. */
    private boolean isLighterAtThisLoad(Links links, CallPath old, int was, CallPath path, int hop) {
        Arrays.fill(shed, 0);
        shedBps = 0;
        shedStrictness = 0;
        return tally(links, old, was, 1)
                && tally(links, path, hop, -1)
                && shedBps >= 0
                && shedStrictness >= 0
                && links.load(path.link(hop)).isNoWorseThan(shed);
    }

    /** False for a hop that its link's grid does not weigh. */
    private boolean tally(Links links, CallPath path, int hop, int sign) {
        LinkLoad link = links.load(path.link(hop));
        Signalling rule = link.signalling();
        int classIndex = link.indexOf(path.trafficClass(hop));
        if (rule == null || (classIndex == LinkLoad.NOT_CARRIED && !Policing.reserves(path.descriptor()))) {
            return false;
        }
        long[] pointWeights;
        if (classIndex == LinkLoad.NOT_CARRIED) {
            Weights weights = link.weigh(path.descriptor());
            pointWeights = weights.pointWeights();
            shedBps += sign * Weights.sustainedBps(weights.totals()) / rule.overbook();
            shedStrictness += sign * rule.strictness(weights.exposure(), links.lossSlack(path));
        } else {
            pointWeights = rule.classWeights()[classIndex];
            shedBps += sign * link.meanBps(classIndex);
            shedStrictness += sign * rule.classStrictness()[classIndex];
        }
        for (int point = 0; point < rule.grid().points(); point++) {
            shed[point] += sign * pointWeights[point];
        }
        return true;
    }

    /** 0 asks for nothing. */
    private static boolean isNoStricter(double asked, double had) {
        return asked == 0 || (had > 0 && asked >= had);
    }
}
