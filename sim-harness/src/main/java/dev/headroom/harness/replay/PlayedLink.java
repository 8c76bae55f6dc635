package dev.headroom.harness.replay;

import dev.headroom.harness.estimate.Timeline;
import dev.headroom.harness.queue.Tally;
import dev.headroom.harness.simulation.Level;
import dev.headroom.harness.simulation.Multiplexer;
import dev.headroom.harness.simulation.Simulator;
import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.input.config.Method;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/** One link during a replay: its timeline, and the counter that a switch would keep of what it sends. */
final class PlayedLink {
    private final Link link;
    private final Timeline timeline;
    private final int[] mix;

    /** One run of the calls' traffic; null unless the load is measured. */
    private final @Nullable Multiplexer traffic;

    // Since the reading before.
    private double countedBits;
    private double capacityBits;

    private double readAtSeconds;
    private long reports;
    private long reportsWithBackground;
    private double backgroundSum;
    private long mostBackgroundBps;

    /** The link has the traffic that is really sent. Without {@code random} it has no counter. */
    PlayedLink(Link link, @Nullable SplittableRandom random) {
        this.link = link;
        timeline = new Timeline(link);
        mix = new int[link.classes().size()];
        traffic = random == null
                ? null
                : Simulator.of(link.with(new Method.Auto(), link.classes()), mix, Level.FLUID)
                        .start(random);
    }

    Timeline timeline() {
        return timeline;
    }

    void count(double atSeconds, String trafficClass, int by) {
        int classIndex = link.indexOf(trafficClass, "the call log");
        sendUntil(atSeconds);
        timeline.change(atSeconds, classIndex, by);
        mix[classIndex] += by;
        if (traffic != null) {
            traffic.setCalls(classIndex, mix[classIndex]);
        }
    }

    void setCapacity(double atSeconds, long bps) {
        sendUntil(atSeconds);
        timeline.setCapacity(atSeconds, bps >= Math.round(link.capacityBps()) ? link.capacityBps() : (double) bps);
    }

    /** The mean rate on the line since the reading before. Like a switch's counter, it misses what was lost. */
    long readCounter(double atSeconds) {
        sendUntil(atSeconds);
        // The run drains at the configured capacity, whatever is in force.
        long bps = Math.round(Math.min(countedBits, capacityBits) / (atSeconds - readAtSeconds));
        countedBits = 0;
        capacityBits = 0;
        readAtSeconds = atSeconds;
        return bps;
    }

    /** What the controller made of the latest reading. */
    void noteBackground(long bps) {
        reports++;
        reportsWithBackground += Long.signum(bps);
        backgroundSum += (double) bps;
        mostBackgroundBps = Math.max(mostBackgroundBps, bps);
    }

    ReplayReport.@Nullable Measured measured() {
        return traffic == null
                ? null
                : new ReplayReport.Measured(
                        reports,
                        reportsWithBackground,
                        backgroundSum / (double) Math.max(1, reports),
                        mostBackgroundBps);
    }

    private void sendUntil(double atSeconds) {
        double seconds = atSeconds - timeline.seconds();
        if (traffic != null && seconds > 0) {
            Tally tally = new Tally(1 + mix.length);
            traffic.advance(seconds, tally);
            countedBits += tally.offered(0) - tally.lost(0);
            capacityBits += seconds * timeline.capacityBps();
            timeline.extendTo(atSeconds);
        }
    }
}
