package dev.headroom.controller.cluster;

import java.nio.charset.StandardCharsets;
import java.security.SecureRandom;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.Set;
import org.agrona.DirectBuffer;
import org.agrona.concurrent.UnsafeBuffer;

/** A member's stream of {@link Message}s. Each is kept until this member has seen it in the log, so that it can be sent again. */
final class Outbound {
    private static final int PART_BYTES = 16 * 1024;
    private static final int MOST_MESSAGE_BYTES = 2 * PART_BYTES;

    /** Sent and not yet seen. A follower that is further behind than the log's buffer must catch up from the leader's disk. */
    private static final int WINDOW_BYTES = 128 * 1024;

    private static final int MOST_TEXT_CHARS = 4096;
    private static final SecureRandom RANDOM = new SecureRandom();

    /** Where messages go. False if this one must be offered again. */
    interface Channel {
        boolean offer(DirectBuffer message);
    }

    final long stream = RANDOM.nextLong();

    private final int member;
    private final Set<String> operators;
    private final UnsafeBuffer open = new UnsafeBuffer(new byte[MOST_MESSAGE_BYTES]);
    private final Deque<UnsafeBuffer> sent = new ArrayDeque<>();
    private final Deque<UnsafeBuffer> unsent = new ArrayDeque<>();
    private int openEnd;
    private int sentBytes;
    private long sequence;

    Outbound(int member, Set<String> operators) {
        this.member = member;
        this.operators = operators;
    }

    void add(Message.Input kind, long subject, DirectBuffer bytes, int offset, int length) {
        if (openEnd + Message.INPUT_HEADER_BYTES + length > MOST_MESSAGE_BYTES) {
            seal();
        }
        if (openEnd == 0) {
            Message.begin(open, member, stream, ++sequence);
            openEnd = Message.HEADER_BYTES;
            if (sequence == 1) {
                operators.forEach(name -> add(Message.Input.OPERATOR, 0, name));
                add(kind, subject, bytes, offset, length);
                return;
            }
        }
        int at = Message.putInput(open, openEnd, kind, subject, length);
        open.putBytes(at, bytes, offset, length);
        openEnd = at + length;
    }

    void add(Message.Input kind, long subject, String text) {
        byte[] bytes =
                text.substring(0, Math.min(text.length(), MOST_TEXT_CHARS)).getBytes(StandardCharsets.UTF_8);
        add(kind, subject, new UnsafeBuffer(bytes), 0, bytes.length);
    }

    void addParts(DirectBuffer whole) {
        for (int at = 0; at < whole.capacity(); at += PART_BYTES) {
            add(Message.Input.PART, 0, whole, at, Math.min(PART_BYTES, whole.capacity() - at));
        }
    }

    /** Ends the message that inputs are being added to. */
    void seal() {
        if (openEnd > 0) {
            unsent.add(new UnsafeBuffer(Arrays.copyOf(open.byteArray(), openEnd)));
            openEnd = 0;
        }
    }

    /** {@code replaced} is this member's stream in the log so far. */
    void send(Channel channel, long replaced) {
        while (replaced != Message.cancelled(stream) && !unsent.isEmpty() && sentBytes < WINDOW_BYTES) {
            Message.setWord(unsent.element(), replaced);
            if (!channel.offer(unsent.element())) {
                return;
            }
            sentBytes += unsent.element().capacity();
            sent.add(unsent.remove());
        }
    }

    /** What was sent may have been lost. */
    void rewind() {
        while (!sent.isEmpty()) {
            unsent.addFirst(sent.removeLast());
        }
        sentBytes = 0;
    }

    /** The oldest message is in the log. */
    void onApplied() {

        if (sent.isEmpty()) {
            unsent.remove();
        } else {
            sentBytes -= sent.remove().capacity();
        }
    }

    boolean isWaiting() {
        return !sent.isEmpty() || !unsent.isEmpty();
    }
}
