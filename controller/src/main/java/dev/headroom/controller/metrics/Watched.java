package dev.headroom.controller.metrics;

import dev.headroom.controller.ledger.Ledger;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.function.IntSupplier;
import java.util.function.Supplier;

/**
 * A running controller, as its monitor gets it. Only tasks given to {@code decisionThread} may touch the ledger, the
 * counters and the connections; a controller that has stopped runs none.
 */
public record Watched(
        Executor decisionThread, Ledger ledger, Counters counters, IntSupplier connections, Path dataFolder) {
    private static final int PATIENCE_SECONDS = 2;

    /** Has the decision thread take a short look, between two requests. */
    <T> T look(Supplier<T> look) throws IOException {
        try {
            return CompletableFuture.supplyAsync(look, decisionThread)
                    .orTimeout(PATIENCE_SECONDS, TimeUnit.SECONDS)
                    .join();
        } catch (CompletionException | RejectedExecutionException e) {
            throw new IOException("the decision thread has not answered for " + PATIENCE_SECONDS + " s", e);
        }
    }
}
