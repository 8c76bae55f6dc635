package dev.headroom.harness.simulation;

/** Calls that all follow one {@link Cycle}, each from its own offset. Time starts at 0. */
public final class CyclingCalls {
    private final Cycle cycle;
    private final int[] steps;
    private final int[] callsAtStep;
    private final Agenda agenda = new Agenda();

    public CyclingCalls(Cycle cycle, double[] offsets) {
        this.cycle = cycle;
        steps = new int[offsets.length];
        callsAtStep = new int[cycle.ends().length];
        for (int call = 0; call < offsets.length; call++) {
            while (steps[call] < callsAtStep.length - 1 && offsets[call] >= cycle.ends()[steps[call]]) {
                steps[call]++;
            }
            callsAtStep[steps[call]]++;
            agenda.add(cycle.ends()[steps[call]] - offsets[call], call);
        }
    }

    public double rateBps() {
        double rateBps = 0;
        for (int step = 0; step < callsAtStep.length; step++) {
            rateBps += callsAtStep[step] * cycle.ratesBps()[step];
        }
        return rateBps;
    }

    public double nextTime() {
        return agenda.firstTime();
    }

    /** Takes the change that is next. */
    public void step() {
        int call = agenda.first();
        callsAtStep[steps[call]]--;
        do {
            steps[call] = (steps[call] + 1) % callsAtStep.length;
        } while (cycle.ends()[steps[call]] == cycle.start(steps[call]));
        callsAtStep[steps[call]]++;
        agenda.postponeFirst(agenda.firstTime() + cycle.ends()[steps[call]] - cycle.start(steps[call]));
    }
}
