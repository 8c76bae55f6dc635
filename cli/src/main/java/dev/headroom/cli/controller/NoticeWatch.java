package dev.headroom.cli.controller;

import dev.headroom.cli.commands.NoticeView;
import dev.headroom.cli.console.Addresses;
import dev.headroom.cli.console.Output;
import dev.headroom.protocol.client.FaultException;
import dev.headroom.protocol.client.HeadroomClient;
import dev.headroom.protocol.client.Notice;
import java.io.IOException;
import java.net.ProtocolException;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;

/** Follows an owner's notices. */
final class NoticeWatch {
    /** After so long without a notice, a request shows whether the controller is still there. */
    private static final Duration QUIET = Duration.ofSeconds(5);

    private static final Duration RETRY_PAUSE = Duration.ofMillis(250);

    private final Output output;

    /** The number of the last notice that a watch has printed. */
    private long shown;

    NoticeWatch(Output output) {
        this.output = output;
    }

    /**
     * Ends when nothing reads the output any more, or the thread is interrupted. It outlasts a controller that is down
     * for any time. It changes nothing, so when a resync fences it off it goes on as a new client.
     */
    void watch(HeadroomClient first, Addresses.Contact<HeadroomClient> another) throws IOException {
        follow(first, new HashSet<>());
        while (isWanted()) {
            try (HeadroomClient client = another.make()) {
                follow(
                        client,
                        client.notices().stream()
                                .map(Notice::number)
                                .filter(number -> number <= shown)
                                .collect(Collectors.toCollection(HashSet::new)));
            } catch (IOException e) {
                if (!isFenced(e)) {
                    waitOut(e);
                }
            }
        }
    }

    /** Returns when the client is fenced, or the watch is over. */
    private void follow(HeadroomClient client, Set<Long> shownBefore) throws IOException {
        boolean toldToResync = false;
        boolean reachable = true;
        while (isWanted()) {
            try {
                if (client.mustResync() && !toldToResync) {
                    output.print(NoticeView.mustResync());
                }
                toldToResync = client.mustResync();
                List<Notice> notices = client.awaitNotices(reachable ? QUIET : Duration.ZERO);
                notices.stream()
                        .filter(notice -> !shownBefore.remove(notice.number()))
                        .forEach(this::show);
                if (notices.isEmpty() && isWanted()) {
                    client.status();
                }
                if (!reachable) {
                    output.progress().warn("the controller answers again");
                }
                reachable = true;
            } catch (IOException e) {
                if (isFenced(e)) {
                    return;
                }
                waitOut(e);
                if (reachable && isWanted()) {
                    output.progress().warn("the controller does not answer (" + e.getMessage() + "); still trying");
                }
                reachable = false;
            }
        }
    }

    private void show(Notice notice) {
        output.print(NoticeView.of(notice));
        shown = notice.number();
    }

    private boolean isWanted() {
        return !output.isClosed() && !Thread.currentThread().isInterrupted();
    }

    private static boolean isFenced(IOException error) {
        return error instanceof FaultException fault && fault.isFenced();
    }

    /** Rethrows what waiting cannot cure. */
    private static void waitOut(IOException error) throws IOException {
        if (error instanceof ProtocolException && !(error instanceof FaultException fault && fault.isNoMajority())) {
            throw error;
        }
        LockSupport.parkNanos(RETRY_PAUSE.toNanos());
    }
}
