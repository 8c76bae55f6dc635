package dev.headroom.controller.engine;

import dev.headroom.protocol.table.LinkPolicy;
import dev.headroom.protocol.table.LinkTable;

/** What a link's policy allows its classes, alone and in groups. A mix gives the calls of each class. */
final class ClassLimits {
    private final int[] mostCalls;
    private final int[] reservedCalls;
    private final LinkPolicy.Cap[] caps;

    ClassLimits(LinkTable table) {
        mostCalls = table.quotas().stream().mapToInt(LinkTable.Quota::mostCalls).toArray();
        reservedCalls =
                table.quotas().stream().mapToInt(LinkTable.Quota::reservedCalls).toArray();
        caps = table.policy().caps().toArray(LinkPolicy.Cap[]::new);
    }

    int most(int classIndex) {
        return mostCalls[classIndex];
    }

    int reserved(int classIndex) {
        return reservedCalls[classIndex];
    }

    /** Whether a class is within its own limit, and so is each group that it is in. */
    boolean allow(int[] mix, int classIndex) {
        return mix[classIndex] <= mostCalls[classIndex] && (caps.length == 0 || groupInTheWay(mix, classIndex) == 0);
    }

    /** For a class that is not allowed, a bit for each class whose calls would make room for it. */
    long classesThatEase(int[] mix, int classIndex) {
        return mix[classIndex] > mostCalls[classIndex] ? 1L << classIndex : groupInTheWay(mix, classIndex);
    }

    /** A bit for each class that would free room on the link by ending a call. */
    long classesPastReserve(int[] mix) {
        long classes = 0;
        for (int classIndex = 0; classIndex < mix.length; classIndex++) {
            classes |= mix[classIndex] > reservedCalls[classIndex] ? 1L << classIndex : 0;
        }
        return classes;
    }

    /** The members of the class's smallest group that is over its cap, since their calls ease the groups around it too; else 0. */
    private long groupInTheWay(int[] mix, int classIndex) {
        long smallest = 0;
        for (LinkPolicy.Cap cap : caps) {
            if (cap.weights()[classIndex] > 0
                    && !cap.holds(mix)
                    && (smallest == 0 || Long.bitCount(members(cap)) < Long.bitCount(smallest))) {
                smallest = members(cap);
            }
        }
        return smallest;
    }

    private static long members(LinkPolicy.Cap cap) {
        long classes = 0;
        for (int classIndex = 0; classIndex < cap.weights().length; classIndex++) {
            classes |= cap.weights()[classIndex] > 0 ? 1L << classIndex : 0;
        }
        return classes;
    }
}
