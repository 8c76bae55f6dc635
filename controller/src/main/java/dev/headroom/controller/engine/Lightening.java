package dev.headroom.controller.engine;

import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Descriptor;
import dev.headroom.protocol.table.Envelope;
import dev.headroom.protocol.table.Policing;
import dev.headroom.protocol.table.Signalling;
import dev.headroom.protocol.table.Weights;

/**
 * Finds the hops of a modified call that take no more from their link than the call had there. Such a hop cannot make any
 * loss worse, so it is never refused.
 */
final class Lightening {
    private final Policing policing = new Policing();
    private final Envelope before = new Envelope();
    private final Envelope after = new Envelope();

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
    int lighterHops(Links links, CallPath old, CallPath path) {
        int lighter = 0;
        int replaced = 0;
        // Hops that stay are paired first, since a path may cross a link twice.
        for (int pass = 0; pass < 2; pass++) {
            for (int hop = 0; hop < path.length(); hop++) {
                for (int was = 0; was < old.length() && (lighter >> hop & 1) == 0; was++) {
                    boolean candidate = (replaced >> was & 1) == 0
                            && (pass == 0 ? old.packed(was) == path.packed(hop) : old.link(was) == path.link(hop));
                    if (candidate && isLighter(links, old, was, path, hop)) {
                        lighter |= 1 << hop;
                        replaced |= 1 << was;
                    }
                }
            }
        }
        return lighter;
    }

    private boolean isLighter(Links links, CallPath old, int was, CallPath path, int hop) {
        LinkLoad link = links.load(path.link(hop));
        int from = link.indexOf(old.trafficClass(was));
        int to = link.indexOf(path.trafficClass(hop));
        boolean wasSignalled = old.trafficClass(was) == CallPath.SIGNALLED;
        if (path.trafficClass(hop) != CallPath.SIGNALLED) {
            return wasSignalled
                    ? link.isWithinQuota(to) && isClassLighter(link, to, old.descriptor(), links.lossSlack(old))
                    : from == to || (link.isWithinQuota(to) && link.hasGivenUpRoom(from) && link.isLighter(to, from));
        }
        return wasSignalled
                ? links.lossSlack(path) >= links.lossSlack(old) && isWithin(link, path.descriptor(), old.descriptor())
                : link.hasGivenUpRoom(from) && isDescriptorLighter(link, path.descriptor(), from);
    }

    /** Whether the old contract allowed all that the new one does. */
    private boolean isWithin(LinkLoad link, Descriptor asked, Descriptor had) {
        Signalling rule = link.signalling();
        if (rule == null || !Policing.reserves(asked) || !Policing.reserves(had)) {
            return !Policing.reserves(asked);
        }
        return after.of(policing.of(asked, rule.mtuBytes())).isWithin(before.of(policing.of(had, rule.mtuBytes())));
    }

    private boolean isDescriptorLighter(LinkLoad link, Descriptor asked, int classIndex) {
        Signalling rule = link.signalling();
        if (rule == null || !Policing.reserves(asked) || asked.clr() > 0) {
            return !Policing.reserves(asked);
        }
        return after.of(policing.of(asked, rule.mtuBytes())).isSmoothAndBelow(link.meanBps(classIndex))
                || isAtMost(
                        link.weigh(asked).pointWeights(),
                        rule.classWeights()[classIndex],
                        rule.grid().points());
    }

    private static boolean isClassLighter(LinkLoad link, int classIndex, Descriptor had, double lossSlack) {
        Signalling rule = link.signalling();
        if (rule == null || !Policing.reserves(had)) {
            return false;
        }
        Weights weights = link.weigh(had);
        return rule.classStrictness()[classIndex] <= rule.strictness(weights.exposure(), lossSlack)
                && isAtMost(
                        rule.classWeights()[classIndex],
                        weights.pointWeights(),
                        rule.grid().points());
    }

    /** False where there is no weight to go by. */
    private static boolean isAtMost(long[] weights, long[] others, int count) {
        for (int point = 0; point < count; point++) {
            if (weights[point] > others[point]) {
                return false;
            }
        }
        return count > 0;
    }

    /** 0 asks for nothing. */
    private static boolean isNoStricter(double asked, double had) {
        return asked == 0 || (had > 0 && asked >= had);
    }
}
