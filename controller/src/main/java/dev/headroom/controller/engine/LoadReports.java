package dev.headroom.controller.engine;

import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.Arrays;

/** The latest reports of one link's mean rate, and the traffic in them that its calls do not account for. */
final class LoadReports {
    /** So many reports in a row must be too high. */
    private static final int RUN = 3;

    /**
     * By so many standard deviations of the calls' mean rate over the whole run. For normal rates that happens by chance once in 700
     * runs if the reports are all alike, and once in 14,000 if they are independent.
     */
    private static final double DEVIATIONS = 3;

    /** This share of the capacity is put down to the counters, and is not worth a change. */
    private static final double TOLERANCE = 0.005;

    /** The newest first. */
    private final double[] excessBps = new double[RUN];

    private long latestBps;
    private long reportedAt;
    private double expectedBps;
    private int highInARow;

    LoadReports(long now) {
        reportedAt = now;
    }

    long latestBps() {
        return latestBps;
    }

    long reportedAt() {
        return reportedAt;
    }

    /** Takes a report, and returns the background traffic, which was {@code backgroundBps}. */
    long take(long bps, long now, LinkLoad link, long backgroundBps) {
        double toleranceBps = TOLERANCE * link.configured().capacityBps();
        double chanceBps =
                Math.max(toleranceBps, DEVIATIONS * Math.sqrt(link.variance(RUN * (double) (now - reportedAt) / 1000)));
        System.arraycopy(excessBps, 0, excessBps, 1, RUN - 1);
        // Calls that have ended since the report before are in this one.
        excessBps[0] = (double) bps - Math.max(expectedBps, link.loadBps());
        highInARow = excessBps[0] > chanceBps ? Math.min(RUN, highInARow + 1) : 0;
        expectedBps = link.loadBps();
        latestBps = bps;
        reportedAt = now;
        double meanBps = Arrays.stream(excessBps).average().orElseThrow();
        // It takes less to keep the background than to begin it, or it would come and go with every report.
        boolean stays = backgroundBps > 0 && excessBps[0] > toleranceBps && meanBps > chanceBps;
        if (highInARow < RUN && !stays) {
            return 0;
        }
        return backgroundBps > 0 && Math.abs(meanBps - (double) backgroundBps) <= toleranceBps
                ? backgroundBps
                : Math.round(meanBps);
    }

    /** After a restart, the background traffic stands for the reports that gave it. */
    LoadReports resumed(long backgroundBps) {
        Arrays.fill(excessBps, (double) backgroundBps);
        highInARow = RUN;
        return this;
    }

    void write(DataOutput out) throws IOException {
        out.writeLong(reportedAt);
        out.writeLong(latestBps);
        out.writeDouble(expectedBps);
        out.writeInt(highInARow);
        for (double excess : excessBps) {
            out.writeDouble(excess);
        }
    }

    static LoadReports read(DataInput in) throws IOException {
        LoadReports reports = new LoadReports(in.readLong());
        reports.latestBps = in.readLong();
        reports.expectedBps = in.readDouble();
        reports.highInARow = in.readInt();
        for (int at = 0; at < RUN; at++) {
            reports.excessBps[at] = in.readDouble();
        }
        return reports;
    }
}
