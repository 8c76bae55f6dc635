package dev.headroom.controller.transport;

import org.agrona.DirectBuffer;
import org.jspecify.annotations.Nullable;

/** The node, as a transport uses it. For the decision thread. */
public interface SessionHost {
    /**
     * Returns the new session's id.
     *
     * @param certifiedName the name in the client's certificate, empty if that has none; null where a client says who it is
     */
    long open(Connection connection, @Nullable String certifiedName);

    /** If not, the host calls {@link Connection#resume} when it is. */
    boolean isReady(long session);

    /** Whether a session that is ready still has replies coming. The host calls {@link Connection#resume} after the last. */
    boolean owesReplies(long session);

    /** Has the host call {@link Connection#resume} soon. It may be asked at any moment, even from within a flush. */
    void wantsTurn(long session);

    /** Gives a session that is ready one turn, for bytes that begin with a whole frame. Returns where those that it has not taken start. */
    int serve(long session, DirectBuffer bytes, int from, int end);

    /** The connection has ended. {@code trouble} is for the log, and null if nothing went wrong. */
    void closed(long session, @Nullable String trouble);

    /** The frame for a client that gets no session. */
    byte[] refusal(String reason);
}
