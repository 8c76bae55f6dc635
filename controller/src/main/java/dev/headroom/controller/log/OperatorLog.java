package dev.headroom.controller.log;

import dev.headroom.protocol.UserText;
import java.io.Closeable;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/**
 * Lines for the operator. They are written on a thread of their own, so a slow reader holds up no decision. An event that
 * repeats is counted, and its count is written less and less often. For any thread.
 */
@SuppressWarnings("FutureReturnValueIgnored") // Nothing waits for a line.
public final class OperatorLog implements Closeable {
    private static final int MOST_KINDS = 256;
    private static final long FIRST_PAUSE_MILLIS = 1000;
    private static final long LONGEST_PAUSE_MILLIS = 64_000;

    /** An event that was written lately. */
    private static final class Repeats {
        private long count;
        private String latest = "";
    }

    private final Consumer<String> out;
    private final Map<String, Repeats> recent = new LinkedHashMap<>();
    private final ScheduledThreadPoolExecutor thread =
            new ScheduledThreadPoolExecutor(1, Threads.daemon("headroom-log"), new ThreadPoolExecutor.DiscardPolicy());

    public OperatorLog(Consumer<String> out) {
        this.out = out;
        thread.setExecuteExistingDelayedTasksAfterShutdownPolicy(false);
    }

    public void report(String event) {
        report("", event);
    }

    /** The same event of different peers counts as a repeat. */
    public synchronized void report(String peer, String event) {
        String line = UserText.plain(peer.isEmpty() ? event : peer + ": " + event);
        String kind = recent.size() < MOST_KINDS || recent.containsKey(event) ? event : "";
        Repeats repeats = recent.get(kind);
        if (repeats == null) {
            recent.put(kind, new Repeats());
            thread.execute(() -> out.accept(line));
            summariseAfter(kind, FIRST_PAUSE_MILLIS);
        } else {
            repeats.count++;
            repeats.latest = line;
        }
    }

    /** Writes the counts that are left. */
    @Override
    public void close() {
        synchronized (this) {
            recent.keySet().forEach(kind -> thread.execute(() -> summarise(kind, 0)));
        }
        thread.shutdown();
        Threads.awaitEnd(thread);
    }

    private void summariseAfter(String kind, long pauseMillis) {
        thread.schedule(() -> summarise(kind, pauseMillis), pauseMillis, TimeUnit.MILLISECONDS);
    }

    private void summarise(String kind, long pauseMillis) {
        String line;
        synchronized (this) {
            Repeats repeats = recent.get(kind);
            if (repeats == null || repeats.count == 0) {
                recent.remove(kind);
                return;
            }
            line = repeats.latest
                    + (kind.isEmpty()
                            ? " (the last of " + repeats.count + " more events)"
                            : " (" + repeats.count + (repeats.count == 1 ? " more time)" : " more times)"));
            repeats.count = 0;
            summariseAfter(kind, Math.min(LONGEST_PAUSE_MILLIS, 2 * pauseMillis));
        }
        out.accept(line);
    }
}
