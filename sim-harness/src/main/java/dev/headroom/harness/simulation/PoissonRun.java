package dev.headroom.harness.simulation;

import java.util.Arrays;
import java.util.SplittableRandom;

/**
 * A run of a queue with Poisson arrivals. It can be copied and then made to climb: to draw twisted traffic until its
 * next loss.
 *
 * <p>A climb picks one of several sampling distributions, or ways, at random, and is weighted against their mixture.
 * One way is always the true traffic, so however poor a twist is, it multiplies a weight by at most the number of ways.
 */
abstract class PoissonRun implements Multiplexer {
    static final int PLAIN = 0;
    static final int TWISTED = 1;

    /** The logarithm of the probability that this run stands for. */
    double logWeight;

    /** For each way, the logarithm of how much likelier it makes the climb so far than the true traffic does. */
    private final double[] logOdds;

    private boolean climbing;
    private int way = PLAIN;

    PoissonRun(int lastWay) {
        logOdds = new double[lastWay + 1];
    }

    /** A run in the same state, not climbing, whose future is drawn separately. */
    abstract PoissonRun copy();

    /**
     * Roughly the logarithm of how much likelier an overflow is from this state than from an empty queue. It must rest
     * on the state alone.
     */
    abstract double level();

    /** This run, with the calls of a mix. */
    final PoissonRun with(int[] mix) {
        for (int classIndex = 0; classIndex < mix.length; classIndex++) {
            setCalls(classIndex, mix[classIndex]);
        }
        return this;
    }

    final void beginClimb(SplittableRandom random) {
        climbing = true;
        way = random.nextInt(logOdds.length);
    }

    /** Puts the climb's likelihood ratio into the weight. A loss ends a climb, since the next ones are not rare. */
    final void endClimb() {
        if (climbing) {
            double most = 0;
            for (double each : logOdds) {
                most = Math.max(most, each);
            }
            double sum = 0;
            for (double each : logOdds) {
                sum += Math.exp(each - most);
            }
            logWeight -= most + Math.log(sum / logOdds.length);
            Arrays.fill(logOdds, 0);
            climbing = false;
            way = PLAIN;
        }
    }

    final boolean isClimbing() {
        return climbing;
    }

    /** The way in which traffic is drawn now. */
    final int way() {
        return way;
    }

    /** Records what just happened as e^{@code more} times as likely in this way, whichever way drew it. */
    final void addLogOdds(int inWay, double more) {
        if (climbing) {
            logOdds[inWay] += more;
        }
    }
}
