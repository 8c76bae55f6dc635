package dev.headroom.controller.node;

import dev.headroom.controller.service.Service;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** What other threads hand to the decision thread. */
final class Inbox {
    private final Queue<Consumer<Service>> tasks = new ConcurrentLinkedQueue<>();
    private final Runnable wakeUp;
    private final AtomicReference<@Nullable String> fileToReload = new AtomicReference<>();
    private volatile boolean stopAsked;

    Inbox(Runnable wakeUp) {
        this.wakeUp = wakeUp;
    }

    /** A task must be short. Once the controller has stopped, none is run. */
    void add(Consumer<Service> task) {
        tasks.add(task);
        wakeUp.run();
    }

    /** It waits for a reload that is under way, which may have read the file before its last change. */
    void askToReload(String file) {
        fileToReload.set(file);
        wakeUp.run();
    }

    void askToStop() {
        stopAsked = true;
        wakeUp.run();
    }

    boolean isStopAsked() {
        return stopAsked;
    }

    /** Tasks that come meanwhile wait for the next call. */
    void runAll(Service service) {
        for (int left = tasks.isEmpty() ? 0 : tasks.size(); left > 0; left--) {
            tasks.remove().accept(service);
        }
        if (fileToReload.get() != null && !service.isReloading()) {
            service.reload(Objects.requireNonNull(fileToReload.getAndSet(null)));
        }
    }
}
