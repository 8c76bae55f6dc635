package dev.headroom.controller.log;

import dev.headroom.protocol.UserText;
import java.io.Closeable;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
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
    static final int MOST_CLIENT_KINDS = 64;

    private static final int LONGEST_IN_FIRST_PAUSES = 64;

    /** The kind of the clients' events that are past {@link #MOST_CLIENT_KINDS}. */
    private static final String OTHERS = "";

    /** An event that was written lately. */
    private static final class Repeats {
        private long count;
        private String latest = "";
    }

    private final Consumer<String> out;
    private final long firstPauseMillis;
    private final Map<String, Repeats> ownEvents = new LinkedHashMap<>();
    private final Map<String, Repeats> clientEvents = new LinkedHashMap<>();
    private final ScheduledThreadPoolExecutor thread =
            new ScheduledThreadPoolExecutor(1, Threads.daemon("headroom-log"), new ThreadPoolExecutor.DiscardPolicy());

    public OperatorLog(Consumer<String> out) {
        this(out, 1000);
    }

    OperatorLog(Consumer<String> out, long firstPauseMillis) {
        this.out = out;
        this.firstPauseMillis = firstPauseMillis;
        thread.setExecuteExistingDelayedTasksAfterShutdownPolicy(false);
    }

    /** For a change of what is in force. It is never counted, so the last such line is the one that holds. */
    public void announce(String change) {
        thread.execute(() -> out.accept(UserText.plain(change)));
    }

    /** An event of the controller's own. No flood of clients' events can hide it. */
    public synchronized void report(String event) {
        count(ownEvents, event, event, 1);
    }

    /** The same event of different peers counts as a repeat, also if it comes as seldom as a client's retries. */
    public synchronized void report(String peer, String event) {
        String kind = clientEvents.size() < MOST_CLIENT_KINDS || clientEvents.containsKey(event) ? event : OTHERS;
        count(clientEvents, kind, peer + ": " + event, LONGEST_IN_FIRST_PAUSES);
    }

    /** Writes the counts that are left. */
    @Override
    public void close() {
        synchronized (this) {
            ownEvents.forEach((kind, repeats) -> thread.execute(() -> writeCount(kind, repeats)));
            clientEvents.forEach((kind, repeats) -> thread.execute(() -> writeCount(kind, repeats)));
        }
        thread.shutdown();
        Threads.awaitEnd(thread);
    }

    /** A kind is forgotten after a pause with no repeat that is at least {@code quietPauses} times the first. */
    private void count(Map<String, Repeats> recent, String kind, String line, int quietPauses) {
        Repeats repeats = recent.get(kind);
        if (repeats == null) {
            recent.put(kind, new Repeats());
            announce(line);
            summariseAfter(1, recent, kind, quietPauses);
        } else {
            repeats.count++;
            repeats.latest = line;
        }
    }

    private void summariseAfter(int pauses, Map<String, Repeats> recent, String kind, int quietPauses) {
        Runnable summary = () -> {
            Repeats repeats;
            synchronized (this) {
                repeats = Objects.requireNonNull(recent.get(kind));
                if (repeats.count == 0 && pauses >= quietPauses) {
                    recent.remove(kind);
                    return;
                }
            }
            writeCount(kind, repeats);
            summariseAfter(Math.min(LONGEST_IN_FIRST_PAUSES, 2 * pauses), recent, kind, quietPauses);
        };
        thread.schedule(summary, pauses * firstPauseMillis, TimeUnit.MILLISECONDS);
    }

    private void writeCount(String kind, Repeats repeats) {
        long count;
        String latest;
        synchronized (this) {
            count = repeats.count;
            latest = repeats.latest;
            repeats.count = 0;
        }
        if (count > 0) {
            out.accept(UserText.plain(latest)
                    + (kind.equals(OTHERS)
                            ? " (the last of " + count + " more events)"
                            : " (" + count + (count == 1 ? " more time)" : " more times)")));
        }
    }
}
