package dev.headroom.harness.sources;

import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/** What a class's calls sent, unfolding backwards from now. Ages are seconds before now. */
public abstract class Past {
    public interface Maker {
        /** {@code framePhase} is the share of the present frame that all traces have sent. */
        Past draw(int twist, double framePhase, SplittableRandom random);
    }

    /** Listens to the rates of single calls. A call that it has not been told of is silent. */
    public interface Follower {
        void rate(int call, double bps);
    }

    double rateBps;
    double nextAge = Double.POSITIVE_INFINITY;
    double cost;

    @Nullable
    Follower follower;

    /** Takes the change at {@link #nextAge}, and returns the bits that arrived at that instant. */
    public abstract double step();

    /** ln of how much a twist raises the chance of this past up to an age, given the bits sent in that part of its window. */
    public abstract double logRaise(int twist, double age, double bits);

    /** Tells of each call's present rate. */
    abstract void tellRates(Follower told);

    /** The rate at which these calls lose what arrives at an instant, while a fluid buffer has this much room. */
    public double lostBps(double roomBits) {
        return 0;
    }

    /** Tells of each call's rate now, before any step, and then of every change. */
    public final void follow(Follower told) {
        follower = told;
        tellRates(told);
    }

    public final void unfollow() {
        follower = null;
    }

    public final double rateBps() {
        return rateBps;
    }

    public final double nextAge() {
        return nextAge;
    }

    /** Roughly the processor time taken so far, in nanoseconds. */
    public final double cost() {
        return cost;
    }
}
