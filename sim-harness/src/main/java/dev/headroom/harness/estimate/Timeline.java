package dev.headroom.harness.estimate;

import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.traffic.Traffic;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;
import org.agrona.collections.IntArrayList;
import org.agrona.collections.LongArrayList;

/** How many calls of each class a link carried over time, and at what capacity, from 0 to {@link #seconds}. */
public final class Timeline {
    /** The mix is stored at every so many changes, so that finding it at any time is quick and memory stays small. */
    private static final int CHECKPOINT_CHANGES = 256;

    /** The capacity from this time, and from this change of the calls. */
    private record Period(double fromSeconds, int firstChange, double capacityBps) {}

    private final Link link;
    private final List<Period> periods = new ArrayList<>();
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
    private double capacityBits;
    private final double[] callSeconds;
    private double seconds;

    public Timeline(Link link) {
        this.link = link;
        mix = new int[link.classes().size()];
        mostCalls = mix.clone();
        fullest = mix.clone();
        callSeconds = new double[mix.length];
        periods.add(new Period(0, 0, link.capacityBps()));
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

    /** Notes a change of capacity, which follows the changes of calls so far. */
    public void setCapacity(double atSeconds, double bps) {
        extendTo(atSeconds);
        periods.add(new Period(atSeconds, changes(), bps));
    }

    public void extendTo(double atSeconds) {
        for (int classIndex = 0; classIndex < mix.length; classIndex++) {
            callSeconds[classIndex] += mix[classIndex] * (atSeconds - seconds);
        }
        capacityBits += capacityBps() * (atSeconds - seconds);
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
        return capacityBits == 0 ? 0 : expectedBits / capacityBits;
    }

    /** The link as it is at the start. */
    public Link link() {
        return link;
    }

    /** The latest. */
    public double capacityBps() {
        return periods.get(periods.size() - 1).capacityBps;
    }

    public double capacityAt(double atSeconds) {
        int last = periods.size() - 1;
        while (last > 0 && periods.get(last).fromSeconds > atSeconds) {
            last--;
        }
        return periods.get(last).capacityBps;
    }

    /** For each capacity that the link had for some time, the highest first, its periods joined end to end. */
    public List<Timeline> byCapacity() {
        Map<Double, Timeline> parts = new TreeMap<>(Comparator.reverseOrder());
        for (int at = 0; at < periods.size() && periods.size() > 1; at++) {
            Period period = periods.get(at);
            Period next = at + 1 < periods.size() ? periods.get(at + 1) : new Period(seconds, changes(), 0);
            if (next.fromSeconds > period.fromSeconds) {
                parts.computeIfAbsent(period.capacityBps, bps -> new Timeline(link.at(bps)))
                        .join(this, period, next);
            }
        }
        return parts.isEmpty() ? List.of(this) : List.copyOf(parts.values());
    }

    private void join(Timeline whole, Period period, Period next) {
        double start = seconds;
        int[] first = whole.mixBefore(period.firstChange);
        // Calls leave before others come, or the link would seem to have had both at once.
        for (int sign = -1; sign <= 1; sign += 2) {
            for (int classIndex = 0; classIndex < mix.length; classIndex++) {
                if (Integer.signum(first[classIndex] - mix[classIndex]) == sign) {
                    change(start, classIndex, first[classIndex] - mix[classIndex]);
                }
            }
        }
        for (int at = period.firstChange; at < next.firstChange; at++) {
            change(
                    start + (whole.time(at) - period.fromSeconds),
                    whole.classIndex(at),
                    whole.count(at) - mix[whole.classIndex(at)]);
        }
        extendTo(start + (next.fromSeconds - period.fromSeconds));
    }

    /** What the calls of a class send on average, over the whole time. */
    double expectedBits(int classIndex) {
        return callSeconds[classIndex] * link.traffic(classIndex).meanBps();
    }

    public int[] mixAt(double atSeconds) {
        return mixBefore(firstAfter(atSeconds));
    }

    /** Whether every mix passes a test that fewer calls cannot fail. */
    boolean isAlways(Predicate<int[]> passes) {
        if (passes.test(mostCalls())) {
            return true;
        }
        int[] calls = new int[mix.length];
        for (int change = 0; change < changes(); change++) {
            boolean rises = count(change) > calls[classIndex(change)];
            calls[classIndex(change)] = count(change);
            if (rises && !passes.test(calls)) {
                return false;
            }
        }
        return true;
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
