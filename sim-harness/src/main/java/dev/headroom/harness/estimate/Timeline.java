package dev.headroom.harness.estimate;

import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.traffic.Traffic;
import java.util.ArrayList;
import java.util.List;
import org.agrona.collections.IntArrayList;
import org.agrona.collections.LongArrayList;

/** How many calls of each class a link carried over time, from 0 to {@link #seconds}. */
public final class Timeline {
    /** The mix is stored at every so many changes, so that finding it at any time is quick and memory stays small. */
    private static final int CHECKPOINT_CHANGES = 256;

    private final Link link;
    private final LongArrayList timeBits = new LongArrayList();
    private final IntArrayList classIndexes = new IntArrayList();
    private final IntArrayList counts = new IntArrayList();
    private final List<int[]> checkpoints = new ArrayList<>();
    private final int[] mix;
    private final int[] mostCalls;
    private int[] fullest;
    private double fullestBps;
    private double meanBps;
    private double expectedBits;
    private double seconds;

    public Timeline(Link link) {
        this.link = link;
        mix = new int[link.classes().size()];
        mostCalls = mix.clone();
        fullest = mix.clone();
    }

    /** Notes a call's start (+1) or end (−1). Times must not go back. */
    public void change(double atSeconds, int classIndex, int by) {
        extendTo(atSeconds);
        if (changes() % CHECKPOINT_CHANGES == 0) {
            checkpoints.add(mix.clone());
        }
        mix[classIndex] += by;
        timeBits.addLong(Double.doubleToRawLongBits(atSeconds));
        classIndexes.addInt(classIndex);
        counts.addInt(mix[classIndex]);
        mostCalls[classIndex] = Math.max(mostCalls[classIndex], mix[classIndex]);
        meanBps = link.total(mix, Traffic::meanBps);
        if (meanBps > fullestBps) {
            fullestBps = meanBps;
            fullest = mix.clone();
        }
    }

    public void extendTo(double atSeconds) {
        expectedBits += meanBps * (atSeconds - seconds);
        seconds = atSeconds;
    }

    public double seconds() {
        return seconds;
    }

    /** The mix with the highest mean rate. */
    public int[] fullest() {
        return fullest.clone();
    }

    /** The calls' mean rate over the capacity, averaged over the whole time. */
    public double utilisation() {
        return seconds == 0 ? 0 : expectedBits / (seconds * link.capacityBps());
    }

    public int[] mixAt(double atSeconds) {
        return mixBefore(firstAfter(atSeconds));
    }

    /** For each class, the most calls it ever had. */
    int[] mostCalls() {
        return mostCalls.clone();
    }

    int changes() {
        return classIndexes.size();
    }

    double time(int change) {
        return Double.longBitsToDouble(timeBits.getLong(change));
    }

    int classIndex(int change) {
        return classIndexes.getInt(change);
    }

    int count(int change) {
        return counts.getInt(change);
    }

    /** The first change later than this time. */
    int firstAfter(double atSeconds) {
        int low = 0;
        int high = changes();
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (time(middle) > atSeconds) {
                high = middle;
            } else {
                low = middle + 1;
            }
        }
        return low;
    }

    int[] mixBefore(int change) {
        if (change == changes()) {
            return mix.clone();
        }
        int[] before = checkpoints.get(change / CHECKPOINT_CHANGES).clone();
        for (int earlier = change - change % CHECKPOINT_CHANGES; earlier < change; earlier++) {
            before[classIndex(earlier)] = count(earlier);
        }
        return before;
    }
}
