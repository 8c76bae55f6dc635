package dev.headroom.precompute.queueing.manysources;

import dev.headroom.protocol.table.CumulantGrid;
import dev.headroom.protocol.table.CumulantGrid.Bonus;

/** A target that the estimate must meet in every window. The bonus tells the three kinds apart. */
public record Condition(Bonus bonus, int onlyWith, double target, double fillWeight) {
    /** The link's loss ratio is at most the target. */
    public static Condition byRatio(double target, double fillWeight) {
        return new Condition(Bonus.LOG_MEAN, CumulantGrid.Row.ALWAYS, target, fillWeight);
    }

    /** While this class has a call, the link loses at most this many bits a second; less in proportion at a lower rate. */
    public static Condition byRate(int classIndex, double lossBps, double fillWeight) {
        return new Condition(Bonus.LOG_SHARE, classIndex, lossBps, fillWeight);
    }

    /** While this class has a call, its packets meet an overflow with at most this chance. */
    public static Condition byChance(int classIndex, double chance) {
        return new Condition(Bonus.NONE, classIndex, chance, 1);
    }
}
