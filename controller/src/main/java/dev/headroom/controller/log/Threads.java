package dev.headroom.controller.log;

import java.util.concurrent.ExecutorService;
import java.util.concurrent.ThreadFactory;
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

    /** Waits a short time for an executor that is shut down, which may be stuck on a pipe or a disk. */
    public static void awaitEnd(ExecutorService executor) {
        try {
            executor.awaitTermination(END_SECONDS, TimeUnit.SECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
