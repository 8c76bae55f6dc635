package dev.headroom.controller.engine;

import dev.headroom.protocol.Limits;
import dev.headroom.protocol.table.Rule;
import java.util.Arrays;
import java.util.List;

/**
 * Whether any of a link's rules holds for its mix, which changes a call at a time. A rule that holds for a mix holds for
 * every smaller one, so in a box around the mix most rules, and most of a grid, are settled by the two corners. Only the
 * rest is followed, until the mix leaves the box.
 */
final class RuleBox {
    /** In calls of each class. A wider box lasts longer, and settles less. */
    private static final int REACH = 24;

    private static final int UNKNOWN = -1;

    private final RuleState[] rules;
    private final RuleState[] followed;
    private final int[] floor;
    private final int[] ceiling;
    private final int[] mostAlone;
    private final int[] lone;
    private int followedCount;
    private boolean holdsThroughout;
    private boolean inside;

    RuleBox(List<Rule> rules, int classes) {
        this.rules = rules.stream().map(RuleState::of).toArray(RuleState[]::new);
        followed = this.rules.clone();
        floor = new int[classes];
        ceiling = new int[classes];
        lone = new int[classes];
        mostAlone = new int[classes];
        Arrays.fill(mostAlone, UNKNOWN);
    }

    /** A class of the link's mix has changed by {@code change}, to {@code calls}. */
    void changed(int classIndex, int calls, int change) {
        if (calls < floor[classIndex] || calls > ceiling[classIndex]) {
            inside = false;
            followedCount = 0;
        }
        for (int at = 0; at < followedCount; at++) {
            followed[at].changed(classIndex, change);
        }
    }

    /** For the link's own mix, of which every change has been told. */
    boolean holdsNow(int[] mix) {
        if (!inside) {
            focus(mix);
        }
        for (int at = 0; at < followedCount; at++) {
            if (followed[at].holdsInBox(floor, mix)) {
                return true;
            }
        }
        return holdsThroughout;
    }

    /** The most calls of a class with no other beside it. It is found at its first use, to keep a start quick. */
    int mostAlone(int classIndex) {
        if (mostAlone[classIndex] == UNKNOWN) {
            mostAlone[classIndex] = findMostAlone(classIndex);
        }
        return mostAlone[classIndex];
    }

    /** For any mix. */
    boolean holds(int[] mix) {
        for (RuleState rule : rules) {
            if (rule.holds(mix)) {
                return true;
            }
        }
        return false;
    }

    private int findMostAlone(int classIndex) {
        int most = 0;
        for (int step = Limits.MAX_CALLS; step > 0; step /= 2) {
            lone[classIndex] = most + step;
            most += holds(lone) ? step : 0;
        }
        lone[classIndex] = 0;
        return most;
    }

    private void focus(int[] mix) {
        for (int classIndex = 0; classIndex < mix.length; classIndex++) {
            floor[classIndex] = Math.max(0, mix[classIndex] - REACH);
            ceiling[classIndex] = mix[classIndex] + REACH;
        }
        inside = true;
        holdsThroughout = false;
        // Tables put their tightest rule last, and that is the one that holds near the limit.
        for (int at = rules.length - 1; at >= 0 && !holdsThroughout; at--) {
            switch (rules[at].focus(floor, mix, ceiling)) {
                case HOLDS -> {
                    holdsThroughout = true;
                    followedCount = 0;
                }
                case DEPENDS -> followed[followedCount++] = rules[at];
                case FAILS -> {}
            }
        }
    }
}
