package dev.headroom.controller.metrics;

import dev.headroom.controller.service.Service;
import dev.headroom.protocol.client.ClusterStatus;
import java.nio.file.Path;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.IntSupplier;
import java.util.function.Supplier;

/**
 * A running controller, as its metrics and its live page get it.
 *
 * @param decisionThread runs a task between two requests; a controller that has stopped runs none
 * @param cluster empty for a single controller
 */
public record MetricsSource(
        Consumer<Consumer<Service>> decisionThread,
        Counters counters,
        IntSupplier connections,
        Path dataFolder,
        Supplier<Optional<ClusterStatus>> cluster) {
    /** A decision thread that is silent for this long has stalled. */
    static final int PATIENCE_SECONDS = 2;

    boolean isStalled() {
        return counters.stopped || counters.silentSeconds() >= PATIENCE_SECONDS;
    }

    /** Has the decision thread take a short look at the service. Returns false if it has stalled. */
    boolean look(Consumer<Service> look) {
        if (isStalled()) {
            return false;
        }
        CompletableFuture<Boolean> seen = new CompletableFuture<>();
        decisionThread.accept(service -> {
            if (!seen.isDone()) {
                look.accept(service);
                seen.complete(true);
            }
        });
        return seen.completeOnTimeout(false, PATIENCE_SECONDS, TimeUnit.SECONDS).join();
    }
}
