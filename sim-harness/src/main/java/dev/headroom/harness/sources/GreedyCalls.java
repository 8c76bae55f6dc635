package dev.headroom.harness.sources;

import java.util.SplittableRandom;

/** Contract calls that all follow one cycle.  */
final class GreedyCalls implements FluidCalls {
    private final Cycle cycle;
    private final SplittableRandom random;
    private CyclingCalls cycling;
    private double now;

    GreedyCalls(Cycle cycle, SplittableRandom random) {
        this.random = random;
        this.cycle = cycle;
        cycling = new CyclingCalls(cycle, new double[0]);
    }

    /** All calls take new offsets, which leaves the traffic at any moment distributed as before. */
    @Override
    public void setCalls(int count) {
        cycling =
                new CyclingCalls(cycle, random.doubles(count, 0, cycle.period()).toArray());
        now = 0;
    }

    @Override
    public double rateBps() {
        return cycling.rateBps();
    }

    @Override
    public double nextStay() {
        return cycling.nextTime() - now;
    }

    @Override
    public double change() {
        now = cycling.nextTime();
        cycling.step();
        return 0;
    }
}
