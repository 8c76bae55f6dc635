package dev.headroom.controller.log;

import java.util.concurrent.ExecutorService;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/** The controller's background threads. */
public final class Threads {
    private static final int END_SECONDS = 2;

    private Threads() {}

    public static ThreadFactory daemon(String name) {
        return work -> {
            Thread thread = new Thread(work, name);
            thread.setDaemon(true);
            return thread;
        };
    }

    /** One thread, which ends when it is idle. */
    public static ExecutorService onDemand(String name) {
        return new ThreadPoolExecutor(0, 1, 1, TimeUnit.MINUTES, new LinkedBlockingQueue<>(), daemon(name));
    }

    /** Waits a short time for an executor that is shut down, which may be stuck on a pipe or a disk. */
    public static void awaitEnd(ExecutorService executor) {
        try {
            executor.awaitTermination(END_SECONDS, TimeUnit.SECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
