package dev.headroom.harness.simulation;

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

    public double offered(int measure) {
        return offered[measure];
    }

    public double lost(int measure) {
        return lost[measure];
    }
}
