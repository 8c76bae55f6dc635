package dev.headroom.controller.metrics;

import dev.headroom.controller.service.Service;
import java.nio.file.Path;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.IntSupplier;

/**
 * A running controller, as its metrics get it.
 *
 * @param decisionThread runs a task between two requests; a controller that has stopped runs none
 * @param connections for such tasks alone
 */
public record MetricsSource(
        Consumer<Consumer<Service>> decisionThread, Counters counters, IntSupplier connections, Path dataFolder) {
    /** A decision thread that is silent for this long has stalled. */
    static final int PATIENCE_SECONDS = 2;

    boolean isStalled() {
        return counters.hasStopped() || counters.silentSeconds() >= PATIENCE_SECONDS;
    }

    /** Has the decision thread take a short look at the service. Empty if it has stalled. */
    <T> Optional<T> look(Function<Service, T> look) {
        if (isStalled()) {
            return Optional.empty();
        }
        CompletableFuture<Optional<T>> seen = new CompletableFuture<>();
        decisionThread.accept(service -> {
            if (!seen.isDone()) {
                seen.complete(Optional.of(look.apply(service)));
            }
        });
        return seen.completeOnTimeout(Optional.empty(), PATIENCE_SECONDS, TimeUnit.SECONDS)
                .join();
    }
}
