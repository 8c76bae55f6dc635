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

        /** Whether {@link #between} is about as good as {@link #least} near this step. */
        default boolean isSmooth(Step step) {
            return false;
        }

        /** A rate for a number of calls between those of two steps. Takes next to no work. */
        default double between(Step upper, Step lower, int calls) {
            return upper.leastBps;
        }
    }

    /**
     * A limit as the rate falls from {@code topBps} to {@code leastBps}.
     *
     * @param beside what the other calls on the link come to, in calls of this class
     * @param callsAtHalf about the limit at {@link Rungs#CLOSE_SHARE} of the top; the work is spread over the way there
     */
    public record Line(int place, int calls, int beside, int callsAtHalf, double topBps, double leastBps) {}

    /** A step may take this many times its even share of the work. */
    private static final int SHARES = 3;

    /** A smooth stretch ends with no less than this share of the calls that it starts with. */
    private static final double LEAST_SHARE = 0.15;

    /** The share of the work that may go to rates below {@link Rungs#CLOSE_SHARE}. */
    private static final double LOW_WORK = 0.15;

    private final Line line;
    private final Solver solver;
    private final List<Step> steps = new ArrayList<>();
    private double workLeft;
    private double lastWork;

    private LeastRates(Line line, Solver solver, double work) {
        this.line = line;
        this.solver = solver;
        workLeft = work;
    }

    /** Takes every number of calls where those are few, a rung of {@link Rungs} at a time where many, and fewer if the work is short. */
    public static List<Step> of(Line line, Solver solver, double work) {
        LeastRates rates = new LeastRates(line, solver, work);
        Step top = new Step(line.topBps, line.place, line.calls);
        Step last = rates.smoothStretch(top);
        rates.descend(last, last.equals(top) ? top.calls : last.calls - rates.stride(last));
        return rates.steps;
    }

    /** Solves the far end, and the middle if there is work for it, and fills in the rest. Returns the lowest step. */
    private Step smoothStretch(Step top) {
        int farCalls = (int) Math.max(line.callsAtHalf, LEAST_SHARE * top.calls);
        double farBps =
                top.leastBps * Math.max(Rungs.CLOSE_SHARE, (farCalls + line.beside) / (top.calls + line.beside + 0.0));
        if (farCalls >= top.calls
                || !solver.isSmooth(top)
                || !solver.isSmooth(new Step(farBps, line.place, farCalls))) {
            return top;
        }
        Step far = solve(top, farCalls, farBps, workLeft);
        if (far.equals(top)) {
            return top;
        }
        Step middle = workLeft < lastWork
                ? top
                : solve(top, (top.calls + far.calls) / 2, (top.leastBps + far.leastBps) / 2, workLeft);
        fill(top, middle);
        fill(middle, far);
        return far;
    }

    private void fill(Step upper, Step lower) {
        int stride = stride(upper);
        for (int calls = upper.calls - stride; calls > lower.calls; calls -= stride) {
            double bps = solver.between(upper, lower, calls);
            if (bps < upper.leastBps) {
                steps.add(new Step(bps, line.place, calls));
            }
        }
    }

    private void descend(Step from, int firstCalls) {
        Step last = from;
        double work = workLeft;
        double bpsPerCall = last.leastBps / (last.calls + line.beside);
        for (int calls = firstCalls, tried = 1; calls > 0 && last.leastBps > line.leastBps && workLeft > 0; tried++) {
            double toGo = Math.max(0, calls - line.callsAtHalf);
            double share = Math.max(work / SHARES / 2, SHARES * workLeft / (1 + toGo / stride(last)));
            Step step = solve(last, calls, last.leastBps - bpsPerCall * Math.max(0.5, last.calls - calls), share);
            if (step.calls < last.calls && last.leastBps < line.topBps) {
                bpsPerCall = (last.leastBps - step.leastBps) / (last.calls - step.calls);
            }
            fill(last, step);
            last = step;
            // The rates below half matter less.
            workLeft = last.leastBps > Rungs.CLOSE_SHARE * line.topBps ? workLeft : Math.min(workLeft, LOW_WORK * work);
            double affordable = toGo * Math.min(lastWork, (work - workLeft) / tried) / Math.max(1, workLeft);
            calls = calls > 1 ? Math.max(1, calls - (int) Math.max(stride(last), Math.min(toGo, affordable))) : 0;
        }
    }

    /** Keeps and returns the step of these calls, or returns the step above if they are shown to fit at no lower rate. */
    private Step solve(Step above, int calls, double guessBps, double mostWork) {
        Found found = solver.least(calls, guessBps, above.leastBps, Math.min(workLeft, mostWork));
        lastWork = found.work;
        workLeft -= found.work;
        if (found.bps >= above.leastBps) {
            return above;
        }
        Step step = new Step(found.bps, line.place, calls);
        steps.add(step);
        return step;
    }

    private int stride(Step from) {
        long all = (long) from.calls + line.beside;
        return (int) (all - Rungs.below(all, from.leastBps / line.topBps));
    }

    public static RuleFamily.Steps stored(List<Step> steps) {
        return new RuleFamily.Steps(
                steps.stream().mapToDouble(Step::leastBps).toArray(),
                steps.stream().mapToInt(Step::place).toArray(),
                steps.stream().mapToInt(Step::calls).toArray());
    }
}
