package dev.headroom.protocol.client;

import dev.headroom.protocol.Reason;
import dev.headroom.protocol.sbe.AckNoticesEncoder;
import dev.headroom.protocol.sbe.GetNoticesEncoder;
import dev.headroom.protocol.sbe.NoticesDecoder;
import dev.headroom.protocol.wire.Frames;
import java.io.IOException;
import java.net.ProtocolException;

/**
 * A client's place in its owner's notices, which it keeps across connections. The controller keeps the notices, so
 * whatever is missed is asked for again and never buffered. Nothing is allocated.
 */
final class Subscription {
    private final ClientSession session;
    private final Connection connection;
    private final GetNoticesEncoder get = new GetNoticesEncoder();
    private final AckNoticesEncoder ack = new AckNoticesEncoder();
    private final NoticesDecoder page = new NoticesDecoder();
    private long gapsAtStart = -1;
    private int textAt;
    private int textBytes;

    // Numbers of notices: the last one handed over, the last one acknowledged, and the last one of which this
    // connection has been told so.
    private long delivered;
    private long acknowledged;
    private long acknowledgedHere;

    Subscription(ClientSession session) {
        this.session = session;
        this.connection = session.connection();
    }

    /** Whether every notice since the request to subscribe has been handed over, or is yet to be read. */
    boolean isUnbroken() {
        return gapsAtStart == connection.gaps();
    }

    /** Begins the request to subscribe. Unless it is the first, no other request may be in flight. */
    GetNoticesEncoder request() throws IOException {
        session.checkVersion("a notice");
        if (delivered > 0 && connection.exchange(get(delivered, false), page).last() < delivered) {
            // The controller has lost its count, and gives numbers again that this client has seen.
            delivered = 0;
            acknowledged = 0;
        }
        acknowledgedHere = 0;
        return get(delivered, true);
    }

    /** From here on, a pushed notice that is passed over breaks the subscription. */
    void started() {
        gapsAtStart = connection.gaps();
    }

    GetNoticesEncoder get(long after, boolean subscribe) throws IOException {
        return connection.begin(get, 0).after(after).subscribe((short) (subscribe ? 1 : 0));
    }

    /** Whether this one is new, in which case it now counts as handed over. */
    boolean advanceTo(long number) {
        boolean isNew = number > delivered;
        delivered = Math.max(delivered, number);
        return isNew;
    }

    /** Notes an acknowledgement for {@link #write} to send. */
    void acknowledge(long upTo) {
        acknowledged = Math.max(acknowledged, Math.min(upTo, delivered));
    }

    /** So that one which the controller turns down is not repeated on every connection. */
    void dropAcknowledgement() {
        acknowledged = 0;
    }

    /** Has {@link #write} repeat the acknowledgement, only for its reply. */
    void probe() {
        acknowledgedHere = -1;
    }

    boolean hasToWrite() {
        return !isUnbroken() || acknowledged > acknowledgedHere;
    }

    /** Queues what this connection has yet to be told. The replies are for {@link #read}. */
    void write() throws IOException {
        if (!isUnbroken()) {
            connection.end(request());
            started();
        }
        if (acknowledged > acknowledgedHere) {
            connection.end(connection.begin(ack, 0).upTo(acknowledged));
            acknowledgedHere = acknowledged;
        }
    }

    /** Hands over every entry of the current frame, with the controller's id for its link. */
    void read(NoticeHandler handler) throws ProtocolException {
        session.onNotices(connection.decode(page));
        connection.checkGroup(page, NoticesDecoder.EntriesDecoder.sbeBlockLength());
        for (NoticesDecoder.EntriesDecoder entry = page.entries(); entry.hasNext(); ) {
            entry.next();
            if (page.limit() + Short.BYTES > page.buffer().capacity()
                    || page.limit() + Short.BYTES + entry.callTextLength()
                            > page.buffer().capacity()) {
                throw connection.malformed();
            }
            Reason reason = Reason.ofCode(entry.reason());
            if (reason == null) {
                throw new ProtocolException(
                        "reason " + entry.reason() + " is not part of protocol version " + Frames.VERSION);
            }
            textBytes = entry.skipCallText();
            textAt = page.limit() - textBytes;
            handler.onNotice(entry.number(), entry.callId(), reason, entry.link(), entry.graceMillis());
        }
    }

    /** That of the entry which is being handed over. */
    String callText() {
        return textBytes == 0 ? "" : page.buffer().getStringWithoutLengthUtf8(textAt, textBytes);
    }
}
