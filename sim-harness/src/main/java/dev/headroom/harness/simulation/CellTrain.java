package dev.headroom.harness.simulation;

import dev.headroom.precompute.traffic.Distribution;
import dev.headroom.precompute.traffic.Packets;
import java.util.SplittableRandom;

/**
 * Decides after each cell whether a class's packet ends. Since no size is drawn ahead, copies of a run differ in how
 * long their packets last, and splitting can find the rare long ones. Odds are twisted chances over true ones.
 */
final class CellTrain {
    private final double[] endChances;
    private final double[] logEndOdds;
    private final double[] logGoOnOdds;
    private final double[] levels;

    /** In {@code twisted}, each cell makes a packet e^{@code perCell} times as frequent. */
    CellTrain(Packets plain, Packets twisted, double perCell) {
        int longest = plain.cells().max();
        endChances = new double[longest + 1];
        logEndOdds = new double[longest + 1];
        logGoOnOdds = new double[longest + 1];
        levels = new double[longest + 1];
        levels[0] = Math.log(twisted.perSecond() / plain.perSecond());
        for (int sent = 1; sent <= longest; sent++) {
            endChances[sent] = ending(twisted.cells(), sent);
            logEndOdds[sent] = Math.log(endChances[sent] / ending(plain.cells(), sent));
            logGoOnOdds[sent] = Math.log(goingOn(twisted.cells(), sent) / goingOn(plain.cells(), sent));
            levels[sent] = levels[sent - 1] + logGoOnOdds[sent] - perCell;
        }
    }

    private static double ending(Distribution cells, int sent) {
        return cells.chance(sent) / cells.atLeast(sent);
    }

    private static double goingOn(Distribution cells, int sent) {
        return cells.atLeast(sent + 1) / cells.atLeast(sent);
    }

    boolean endsAfter(int cellsSent, SplittableRandom random) {
        return endChances[cellsSent] > 0 && random.nextDouble() < endChances[cellsSent];
    }

    double logStartOdds() {
        return levels[0];
    }

    double logOdds(int cellsSent, boolean ends) {
        return ends ? logEndOdds[cellsSent] : logGoOnOdds[cellsSent];
    }

    /** What the cells still to come add to a queue's level: ln E[e^(perCell × their number)]. */
    double level(int cellsSent) {
        return levels[cellsSent];
    }
}
