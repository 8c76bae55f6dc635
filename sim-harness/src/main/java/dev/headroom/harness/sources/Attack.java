package dev.headroom.harness.sources;

import dev.headroom.precompute.traffic.Contract;
import dev.headroom.precompute.traffic.Traffic;
import dev.headroom.protocol.UserText;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The worst pattern that was found for a contract. Each call repeats it, from an offset of its own. */
public record Attack(String description, List<Step> steps) {
    /** This many cells, sent evenly over this time. */
    public record Step(double seconds, double cells) {}

    private static final int MOST_TOLD = 8;

    static Attack of(Cycle cycle, Contract contract) {
        List<Step> steps = IntStream.range(0, cycle.ends().length)
                .mapToObj(step -> {
                    double seconds = cycle.ends()[step] - cycle.start(step);
                    return new Step(seconds, seconds * cycle.ratesBps()[step] / Traffic.CELL_BITS);
                })
                .toList();
        String told = IntStream.range(0, Math.min(MOST_TOLD, steps.size()))
                .mapToObj(step -> words(steps.get(step), cycle.ratesBps()[step], contract))
                .collect(Collectors.joining(", "));
        return new Attack(
                told + (steps.size() > MOST_TOLD ? ", and " + (steps.size() - MOST_TOLD) + " more steps" : ""), steps);
    }

    private static String words(Step step, double bps, Contract contract) {
        if (bps == 0 || bps == contract.meanBps()) {
            return UserText.number(step.seconds) + (bps == 0 ? " s silent" : " s at the SCR");
        }
        return UserText.number(step.cells) + (bps == contract.peakBps() ? " cells at the PCR" : " cells early");
    }
}
