package dev.headroom.precompute.queueing.pbs;

import java.util.Arrays;
import java.util.OptionalDouble;
import java.util.stream.IntStream;

/**
 * The exact steady state of a {@link SharedBuffer}. The paper's recursion subtracts nearly equal numbers. This solves
 * the chain of cells at the start of each attempt by balancing the flow across each level, which only adds.
 */
public final class SharingSolution {
    private static final double RESCALE_ABOVE = 1e100;

    private final SharedBuffer buffer;
    private final double[] arrivals;

    /** By the number of cells at its start, how many attempts there are in a unit of time. */
    private final double[] attempts;

    private final double[] states;

    public SharingSolution(SharedBuffer buffer) {
        this.buffer = buffer;
        arrivals = buffer.arrivalsPerAttempt();
        attempts = new double[buffer.places() + 2];
        double idleTime = balanceLevels() / buffer.rate();
        double totalTime =
                idleTime + Arrays.stream(attempts).sum() * buffer.service().mean();
        Arrays.setAll(attempts, cells -> attempts[cells] / totalTime);
        states = perState(timeAfter(arrivals));
        states[0] = idleTime / totalTime;
    }

    /** The chance of each number of cells in the system, the one being sent included. */
    public double[] states() {
        return states.clone();
    }

    public double highLoss() {
        return states[buffer.places() + 1];
    }

    public double lowLoss() {
        return Arrays.stream(states, buffer.threshold() + 1, states.length).sum();
    }

    public double meanInSystem() {
        return IntStream.range(1, states.length)
                .mapToDouble(cells -> cells * states[cells])
                .sum();
    }

    public double meanWaiting() {
        return IntStream.range(1, states.length)
                .mapToDouble(cells -> (cells - 1) * states[cells])
                .sum();
    }

    /** The exact mean wait of a cell that is accepted when it finds at most {@code mostFound} others. */
    public double meanWait(int mostFound) {
        double[] restOfAttempt = perState(timeAfter(timeAfter(arrivals)));
        double wait = 0;
        for (int found = 1; found <= mostFound; found++) {
            wait += restOfAttempt[found] + states[found] * (buffer.feedback() + found - 1) * buffer.totalService();
        }
        return wait / accepted(mostFound);
    }

    /** The same by the paper's section 2.6, with the bracket of (2.45) corrected. It needs a load below 1. */
    public OptionalDouble approximateWait(int mostFound) {
        double load = buffer.rate() * buffer.totalService();
        if (load >= 1 || buffer.places() < 2) {
            return OptionalDouble.empty();
        }
        double feedback = buffer.feedback();
        double quiet = (1 - feedback) * arrivals[0] / (1 - feedback * arrivals[0]);
        double findsOne = states[1] / accepted(buffer.places());
        double findsMore = Arrays.stream(states, 2, buffer.places() + 1).sum() / accepted(buffer.places());
        double restIfAlone = (1 - load) / (buffer.rate() * findsOne) * (load - 1 + quiet) / quiet;
        double restOnAverage =
                buffer.service().meanSquare() / (2 * buffer.service().mean()) + feedback * buffer.totalService();
        double restIfMore = (restOnAverage - findsOne * restIfAlone) / findsMore;
        double wait = 0;
        for (int found = 1; found <= mostFound; found++) {
            wait += states[found] * (found == 1 ? restIfAlone : restIfMore + (found - 1) * buffer.totalService());
        }
        return OptionalDouble.of(wait / accepted(mostFound));
    }

    private double accepted(int mostFound) {
        return Arrays.stream(states, 0, mostFound + 1).sum();
    }

    /** Fills in the attempts up to a common factor, and returns the number of idle periods on the same scale. */
    private double balanceLevels() {
        double feedback = buffer.feedback();
        Spread atEnd = new Spread(buffer, arrivals);
        attempts[1] = 1;
        for (int cells = 1; cells <= buffer.places(); cells++) {
            atEnd.addFrom(cells, attempts[cells]);
            double rising = (1 - feedback) * atEnd.from(cells + 2) + feedback * atEnd.from(cells + 1);
            attempts[cells + 1] = rising / ((1 - feedback) * atEnd.staying(cells + 1));
            if (attempts[cells + 1] > RESCALE_ABOVE) {
                double factor = 1 / attempts[cells + 1];
                atEnd.scale(factor);
                Arrays.setAll(attempts, each -> attempts[each] * factor);
            }
        }
        return attempts[1] * atEnd.staying(1) * (1 - feedback);
    }

    /** From a weight on each number of arrivals by the end, its integral over the time with each number so far. */
    private double[] timeAfter(double[] weights) {
        double[] time = new double[weights.length];
        for (int count = weights.length - 2; count >= 0; count--) {
            time[count] = time[count + 1] + weights[count + 1] / buffer.rate();
        }
        return time;
    }

    private double[] perState(double[] weights) {
        Spread spread = new Spread(buffer, weights);
        for (int cells = 1; cells < attempts.length; cells++) {
            spread.addFrom(cells, attempts[cells]);
        }
        return IntStream.range(0, attempts.length).mapToDouble(spread::at).toArray();
    }
}
