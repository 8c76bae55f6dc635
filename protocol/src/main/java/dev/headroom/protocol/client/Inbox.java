package dev.headroom.protocol.client;

import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.Reason;
import dev.headroom.protocol.sbe.AckNoticesEncoder;
import dev.headroom.protocol.sbe.NoticesDecoder;
import java.io.IOException;
import java.net.ProtocolException;
import java.util.ArrayList;
import java.util.List;

/** The notices of a {@link HeadroomClient}, with names for their links. Each method is safe to repeat. */
final class Inbox {
    private record Entry(long number, long callId, Reason reason, int link, long graceMillis, String text) {}

    private final ClientSession session;
    private final Connection connection;
    private final Subscription subscription;
    private final Silence silence;

    Inbox(ClientSession session) {
        this.session = session;
        this.connection = session.connection();
        subscription = new Subscription(session);
        silence = new Silence(connection);
    }

    List<Notice> list(int most) throws IOException {
        session.checkLatestVersion("a notice");
        List<Notice> notices = new ArrayList<>();
        for (long after = 0; ; after = notices.get(notices.size() - 1).number()) {
            connection.exchange(subscription.get(after, false), new NoticesDecoder());
            List<Notice> page = page();
            if (page.isEmpty()) {
                return notices;
            }
            if (page.get(page.size() - 1).number() <= after) {
                throw new ProtocolException(
                        "the peer lists notices out of order; check that it is a Headroom controller");
            }
            notices.addAll(page);
            if (notices.size() >= most) {
                return notices.subList(0, most);
            }
        }
    }

    boolean acknowledge(long upTo) throws IOException {
        session.checkLatestVersion("a notice");
        session.onNotices(
                connection.exchange(connection.begin(new AckNoticesEncoder(), 0).upTo(upTo), new NoticesDecoder()));
        return true;
    }

    /** Waits until there are new notices, or {@code mustResync} is no longer as the caller knows it. */
    List<Notice> await(long deadline, boolean mustResync) throws IOException {
        List<Notice> fresh = new ArrayList<>();
        do {
            if (!subscription.isUnbroken()) {
                session.checkLatestVersion("a notice");
                connection.exchange(subscription.request(), new NoticesDecoder());
                subscription.started();
            } else if (!awaitPush(deadline)) {
                break;
            }
            for (Notice notice : page()) {
                if (subscription.advanceTo(notice.number())) {
                    fresh.add(notice);
                }
            }
        } while (fresh.isEmpty() && session.mustResync() == mustResync);
        return fresh;
    }

    /** A member that has stopped pushes nothing either, so a quiet one is asked for a reply that changes nothing. */
    private boolean awaitPush(long deadline) throws IOException {
        if (!session.hasChoice() || deadline - silence.end(false) < 0) {
            return connection.awaitFrameUntil(deadline);
        }
        if (connection.awaitFrameUntil(silence.end(false))) {
            return true;
        }
        if (Thread.currentThread().isInterrupted()) {
            return false;
        }
        connection.exchange(connection.begin(new AckNoticesEncoder(), 0).upTo(0), new NoticesDecoder());
        return true;
    }

    /** Those of the current frame. */
    private List<Notice> page() throws IOException {
        List<Entry> entries = new ArrayList<>();
        try {
            subscription.read((number, callId, reason, link, graceMillis) ->
                    entries.add(new Entry(number, callId, reason, link, graceMillis, subscription.callText())));
        } catch (ProtocolException e) {
            connection.close();
            throw e;
        }
        int known = session.remote().links().size();
        if (entries.stream().anyMatch(entry -> entry.link != Outcome.NO_LINK && entry.link >= known)) {
            session.loadNames();
        }
        List<String> links = session.remote().links();
        return entries.stream()
                .map(entry -> new Notice(
                        entry.number,
                        entry.callId,
                        entry.reason,
                        entry.link < links.size() ? links.get(entry.link) : null,
                        entry.graceMillis,
                        entry.text))
                .toList();
    }
}
