package dev.headroom.precompute.tables.calibration;

import dev.headroom.precompute.queueing.search.Rungs;
import dev.headroom.protocol.table.RuleFamily;
import java.util.ArrayList;
import java.util.List;

/** Goes down a limit, and finds for each of some numbers of calls the least rate at which they keep their target. */
public final class LeastRates {
    /** From this rate up, the limit at this place is at least so many calls. */
    public record Step(double leastBps, int place, int calls) {}

    /** A rate at which some calls are shown to fit, and the work that took. */
    public record Found(double bps, double work) {}

    /** Finds the least rate for a number of calls. */
    @FunctionalInterface
    public interface Solver {
        /** They are known to fit at {@code passingBps}. {@code mostWork} is a guide. */
        Found least(int calls, double guessBps, double passingBps, double mostWork);
    }

    /**
     * A limit as the rate falls from {@code topBps} to {@code leastBps}.
     *
     * @param beside what the other calls on the link come to, in calls of this class
     * @param callsAtHalf about the limit at {@link Rungs#CLOSE_SHARE} of the top; the work is spread over the way there
     */
    public record Line(int place, int calls, int beside, int callsAtHalf, double topBps, double leastBps) {}

    /** A step may take this many times its even share of the work. */
    private static final int SHARES = 4;

    private LeastRates() {}

    /** Takes every number of calls where those are few, a rung of {@link Rungs} at a time where many, and fewer if the work is short. */
    public static List<Step> of(Line line, Solver solver, double work) {
        List<Step> steps = new ArrayList<>();
        double passingBps = line.topBps;
        double bpsPerCall = line.topBps / (line.calls + line.beside);
        double workLeft = work;
        int before = line.calls;
        for (int calls = line.calls; calls > 0 && passingBps > line.leastBps && workLeft > 0; ) {
            long all = (long) calls + line.beside;
            int stride = (int) (all - Rungs.below(all, passingBps / line.topBps));
            double toGo = Math.max(0, calls - line.callsAtHalf);
            Found found = solver.least(
                    calls,
                    passingBps - bpsPerCall * Math.max(0.5, before - calls),
                    passingBps,
                    Math.min(workLeft, Math.max(work / SHARES / 2, SHARES * workLeft / (1 + toGo / stride))));
            workLeft -= found.work;
            if (found.bps < passingBps) {
                steps.add(new Step(found.bps, line.place, calls));
                bpsPerCall = steps.size() > 1 ? (passingBps - found.bps) / (before - calls) : bpsPerCall;
                passingBps = found.bps;
                before = calls;
            }
            double usualWork = Math.min(found.work, (work - workLeft) / Math.max(1, steps.size()));
            calls -= (int) Math.max(stride, Math.min(toGo, toGo * usualWork / Math.max(1, workLeft)));
        }
        return steps;
    }

    public static RuleFamily.Steps stored(List<Step> steps) {
        return new RuleFamily.Steps(
                steps.stream().mapToDouble(Step::leastBps).toArray(),
                steps.stream().mapToInt(Step::place).toArray(),
                steps.stream().mapToInt(Step::calls).toArray());
    }
}
