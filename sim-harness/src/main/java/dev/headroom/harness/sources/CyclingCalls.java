package dev.headroom.harness.sources;

/** Calls that all follow one {@link Cycle}, each from its own offset. Time starts at 0. */
final class CyclingCalls {
    private final Cycle cycle;
    private final int[] steps;
    private final int[] callsAtStep;
    private final EventQueue events = new EventQueue();

    CyclingCalls(Cycle cycle, double[] offsets) {
        this.cycle = cycle;
        steps = new int[offsets.length];
        callsAtStep = new int[cycle.ends().length];
        for (int call = 0; call < offsets.length; call++) {
            steps[call] = cycle.stepAt(offsets[call]);
            callsAtStep[steps[call]]++;
            events.add(cycle.ends()[steps[call]] - offsets[call], call);
        }
    }

    double rateBps() {
        double rateBps = 0;
        for (int step = 0; step < callsAtStep.length; step++) {
            rateBps += callsAtStep[step] * cycle.ratesBps()[step];
        }
        return rateBps;
    }

    double nextTime() {
        return events.firstTime();
    }

    double rateBps(int call) {
        return cycle.ratesBps()[steps[call]];
    }

    /** Takes the change that is next, and returns whose it was. */
    int step() {
        int call = events.first();
        callsAtStep[steps[call]]--;
        do {
            steps[call] = (steps[call] + 1) % callsAtStep.length;
        } while (cycle.ends()[steps[call]] == cycle.start(steps[call]));
        callsAtStep[steps[call]]++;
        events.postponeFirst(events.firstTime() + cycle.ends()[steps[call]] - cycle.start(steps[call]));
        return call;
    }
}
