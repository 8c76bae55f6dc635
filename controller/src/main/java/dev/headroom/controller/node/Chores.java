package dev.headroom.controller.node;

import dev.headroom.controller.metrics.Counters;
import dev.headroom.controller.service.Service;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.ObjLongConsumer;

/** What is done with the service between requests, on its own thread: the tasks of other threads, and the counters. */
final class Chores implements ObjLongConsumer<Service> {
    private static final long PUBLISH_NANOS = TimeUnit.MILLISECONDS.toNanos(10);

    private final Queue<Consumer<Service>> tasks = new ConcurrentLinkedQueue<>();
    private final Counters counters;
    private final Runnable wakeUp;
    private boolean published;
    private long publishedNanos;

    Chores(Counters counters, Runnable wakeUp) {
        this.counters = counters;
        this.wakeUp = wakeUp;
    }

    /** A task must be short. Once the controller has stopped, none is run. */
    void add(Consumer<Service> task) {
        tasks.add(task);
        wakeUp.run();
    }

    /** Tasks that come meanwhile wait for the next call. In a cluster, the thread changes as the replica comes and goes. */
    @Override
    public synchronized void accept(Service service, long nowNanos) {
        for (int left = tasks.isEmpty() ? 0 : tasks.size(); left > 0; left--) {
            tasks.remove().accept(service);
        }
        if (!published || Math.abs(nowNanos - publishedNanos) >= PUBLISH_NANOS) {
            published = true;
            publishedNanos = nowNanos;
            counters.publish(service);
        }
    }
}
