package dev.headroom.controller.metrics;

import dev.headroom.controller.log.Threads;
import dev.headroom.controller.service.TableSet;
import dev.headroom.protocol.client.ClusterStatus;
import java.io.Closeable;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;

/**
 * What the live page shows of a controller. It asks nothing of a cluster, so it works without a majority, and in a stall but
 * for the links. Recent refusals are kept only while it is open, and a controller has one at a time.
 */
public final class LiveView implements Closeable {
    /**
     * The controller at one moment.
     *
     * @param links none in a stall
     * @param silentSeconds how long ago the decision thread last showed life
     * @param cluster empty for a single controller
     */
    public record Reading(
            TableSet tables,
            List<LinkReading> links,
            Refusals refusals,
            int calls,
            int heldCalls,
            int maxCalls,
            boolean diskFull,
            double silentSeconds,
            Optional<ClusterStatus> cluster) {}

    private final MetricsSource controller;
    private final LinkCopies copies;
    private final RefusalWindow window = new RefusalWindow(System::nanoTime);
    private final ScheduledExecutorService steps =
            Executors.newSingleThreadScheduledExecutor(Threads.daemon("headroom-refusals"));

    @SuppressWarnings("FutureReturnValueIgnored") // Closing ends the task.
    public LiveView(MetricsSource controller) {
        this.controller = controller;
        copies = new LinkCopies(controller);
        controller.counters().window = window;
        long stepNanos = RefusalWindow.STEP.toNanos();
        steps.scheduleAtFixedRate(window::advance, stepNanos, stepNanos, TimeUnit.NANOSECONDS);
    }

    public synchronized Reading read() {
        LinkCopies.Readings readings = copies.read();
        Counters counters = controller.counters();
        return new Reading(
                readings.inForce().tables(),
                readings.links(),
                window.read(),
                counters.calls,
                counters.heldCalls,
                counters.maxCalls,
                counters.diskFull,
                counters.silentSeconds(),
                controller.cluster().get());
    }

    @Override
    public void close() {
        controller.counters().window = null;
        steps.shutdownNow();
    }
}
