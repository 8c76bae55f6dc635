package dev.headroom.controller.engine;

import dev.headroom.protocol.Descriptor;
import dev.headroom.protocol.table.ContractGrid;
import dev.headroom.protocol.table.Signalling;
import dev.headroom.protocol.table.Strictness;
import dev.headroom.protocol.table.Weights;
import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The load on a link's {@link ContractGrid}. A row needs only one column that holds, so just the column that last did is kept up
 * to date. The other points lag behind by the calls of the few descriptors that were seen last, which are only counted.
 */
final class GridLoad {
    private static final int RECENT = 16;

    /** A descriptor that was seen lately. */
    static final class Recent {
        final long[] totals = new long[Weights.TOTALS];
        double exposure;

        private final Descriptor descriptor = new Descriptor();

        /** Its weight in each row's chosen column. */
        private final long[] weights;

        /** Calls that are not yet in the settled sums; negative once settled ones have ended. */
        private long calls;

        /** Its weights in every column, while the scale has not overwritten them. Null until the place is first used. */
        private ContractScale.@Nullable Result weighed;

        private long serial;

        private Recent(int rows) {
            weights = new long[rows];
        }
    }

    private final Signalling rule;
    private final double capacityBps;
    private final double logCapacityCells;
    private final ContractScale scale;
    private final long[] settled;
    private final long[] hashes = new long[RECENT];
    private final Recent[] recents;
    private final long[] rowSums = new long[ContractGrid.COLUMNS];

    // For each row, its chosen point, and that point's limit less its sum with these calls of classes and at this
    // strictness.
    private final int[] chosen;
    private final long[] slack;
    private final int[] classCalls;
    private int strictness;
    private int nextToGo;

    /** Negative if any slack may be. */
    private long signs;

    GridLoad(Signalling rule, double capacityBps, ContractScale scale) {
        this.rule = rule;
        this.capacityBps = capacityBps;
        this.scale = scale;
        logCapacityCells = Strictness.logCapacityCells(capacityBps);
        settled = new long[rule.grid().points()];
        chosen = IntStream.range(0, rule.grid().windows().length)
                .map(row -> row * ContractGrid.COLUMNS)
                .toArray();
        slack = new long[chosen.length];
        Arrays.fill(slack, ContractGrid.LIMIT);
        classCalls = new int[rule.classWeights().length];
        recents = Stream.generate(() -> new Recent(chosen.length)).limit(RECENT).toArray(Recent[]::new);
    }

    /** Takes over another's load. This one must never be given a descriptor. */
    void mirror(GridLoad original) {
        for (Recent recent : original.recents) {
            original.settle(recent);
        }
        System.arraycopy(original.settled, 0, settled, 0, settled.length);
        System.arraycopy(original.chosen, 0, chosen, 0, chosen.length);
        System.arraycopy(original.slack, 0, slack, 0, slack.length);
        System.arraycopy(original.classCalls, 0, classCalls, 0, classCalls.length);
        strictness = original.strictness;
        signs = original.signs;
    }

    Recent add(Descriptor descriptor, int change) {
        Recent recent = recent(descriptor);
        recent.calls += change;
        long all = 0;
        for (int row = 0; row < slack.length; row++) {
            slack[row] -= change * recent.weights[row];
            all |= slack[row];
        }
        signs = all;
        return recent;
    }

    boolean holds(int[] newClassCalls, int newStrictness) {
        catchUp(newClassCalls, newStrictness);
        for (int row = 0; signs < 0 && row < slack.length; row++) {
            if (slack[row] < 0 && !chooseAgain(row)) {
                return false;
            }
        }
        return slack.length > 0;
    }

    private Recent recent(Descriptor descriptor) {
        long hash = ContractScale.hash(descriptor);
        // The place is as good as random, so the search takes no branch.
        int place = 0;
        for (int each = 1; each < RECENT; each++) {
            place |= (int) (((hashes[each] ^ hash) - 1 & ~(hashes[each] ^ hash)) >> 63) & each;
        }
        return recents[place].descriptor.sameAs(descriptor)
                ? recents[place]
                : replace(hashes[place] == hash ? place : nextToGo++ & (RECENT - 1), descriptor, hash);
    }

    private Recent replace(int place, Descriptor descriptor, long hash) {
        Recent recent = recents[place];
        settle(recent);
        hashes[place] = hash;
        recent.descriptor.copyOf(descriptor);
        Weights weights = weigh(recent);
        recent.exposure = weights.exposure();
        System.arraycopy(weights.totals(), 0, recent.totals, 0, Weights.TOTALS);
        for (int row = 0; row < chosen.length; row++) {
            recent.weights[row] = weights.pointWeights()[chosen[row]];
        }
        return recent;
    }

    private void settle(Recent recent) {
        if (recent.calls != 0) {
            addTimes(settled, pointWeights(recent), recent.calls);
            recent.calls = 0;
        }
    }

    private void catchUp(int[] newClassCalls, int newStrictness) {
        for (int classIndex = 0; classIndex < classCalls.length; classIndex++) {
            long more = (long) newClassCalls[classIndex] - classCalls[classIndex];
            for (int row = 0; more != 0 && row < slack.length; row++) {
                slack[row] -= more * rule.classWeights()[classIndex][chosen[row]];
                signs |= slack[row];
            }
            classCalls[classIndex] = newClassCalls[classIndex];
        }
        for (int row = 0; newStrictness != strictness && row < slack.length; row++) {
            slack[row] += limit(chosen[row], newStrictness) - limit(chosen[row], strictness);
            signs |= slack[row];
        }
        strictness = newStrictness;
    }

    /** Whether no row would have more room in its best column if each point's sum were higher by this much. */
    boolean isNoWorseThan(long[] moreWeight, int[] newClassCalls) {
        catchUp(newClassCalls, strictness);
        for (int first = 0; first < settled.length; first += ContractGrid.COLUMNS) {
            sumRow(first);
            long most = Long.MIN_VALUE;
            long mostOtherwise = Long.MIN_VALUE;
            for (int column = 0; column < rowSums.length; column++) {
                long room = ContractGrid.LIMIT - rowSums[column];
                most = Math.max(most, room);
                mostOtherwise = Math.max(mostOtherwise, room - moreWeight[first + column]);
            }
            if (most < mostOtherwise) {
                return false;
            }
        }
        return settled.length > 0;
    }

    /** Brings all columns of the row that starts at this point into {@link #rowSums}. */
    private void sumRow(int first) {
        System.arraycopy(settled, first, rowSums, 0, rowSums.length);
        for (Recent recent : recents) {
            if (recent.calls != 0) {
                addToRow(pointWeights(recent), first, recent.calls);
            }
        }
        for (int classIndex = 0; classIndex < classCalls.length; classIndex++) {
            if (classCalls[classIndex] != 0) {
                addToRow(rule.classWeights()[classIndex], first, classCalls[classIndex]);
            }
        }
    }

    /** Chooses the row's column with the most room, and returns whether that holds. */
    private boolean chooseAgain(int row) {
        int first = row * ContractGrid.COLUMNS;
        sumRow(first);
        int before = chosen[row];
        for (int column = 0; column < rowSums.length; column++) {
            long room = limit(first + column, strictness) - rowSums[column];
            if (room > slack[row]) {
                slack[row] = room;
                chosen[row] = first + column;
            }
        }
        for (int each = 0; chosen[row] != before && each < RECENT; each++) {
            if (recents[each].weighed != null) {
                recents[each].weights[row] = pointWeights(recents[each])[chosen[row]];
            }
        }
        return slack[row] >= 0;
    }

    private void addToRow(long[] weights, int first, long calls) {
        for (int column = 0; column < rowSums.length; column++) {
            rowSums[column] += calls * weights[first + column];
        }
    }

    private long[] pointWeights(Recent recent) {
        ContractScale.Result weighed = recent.weighed;
        return (weighed != null && weighed.serial == recent.serial ? weighed.weights : weigh(recent)).pointWeights();
    }

    private Weights weigh(Recent recent) {
        ContractScale.Result weighed = scale.weigh(recent.descriptor, rule, capacityBps);
        recent.weighed = weighed;
        recent.serial = weighed.serial;
        return weighed.weights;
    }

    private long limit(int point, int steps) {
        return rule.grid().limit(point, steps, logCapacityCells);
    }

    /** One call has loops of its own, since multiplying longs does not vectorise well. */
    private static void addTimes(long[] sums, long[] weights, long times) {
        if (times == 1) {
            for (int at = 0; at < sums.length; at++) {
                sums[at] += weights[at];
            }
        } else if (times == -1) {
            for (int at = 0; at < sums.length; at++) {
                sums[at] -= weights[at];
            }
        } else {
            for (int at = 0; at < sums.length; at++) {
                sums[at] += times * weights[at];
            }
        }
    }
}
