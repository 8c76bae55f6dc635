package dev.headroom.harness.queue;

/** What was offered and what was lost, for each of a simulator's measures. */
public final class Tally {
    private final double[] offered;
    private final double[] lost;

    public Tally(int measures) {
        offered = new double[measures];
        lost = new double[measures];
    }

    public void add(int measure, double moreOffered, double moreLost) {
        offered[measure] += moreOffered;
        lost[measure] += moreLost;
    }

    /** Where the link is measure 0, and each class has one after it. */
    public void addOfClass(int classIndex, double moreOffered, double moreLost) {
        add(0, moreOffered, moreLost);
        add(1 + classIndex, moreOffered, moreLost);
    }

    public double offered(int measure) {
        return offered[measure];
    }

    public double lost(int measure) {
        return lost[measure];
    }
}
