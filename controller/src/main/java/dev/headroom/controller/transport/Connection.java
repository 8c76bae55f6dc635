package dev.headroom.controller.transport;

import org.agrona.DirectBuffer;

/** One client's connection, as the node uses it. For the decision thread. */
public interface Connection {
    /** Where the client is, for the log. */
    String peer();

    /** Gathers a reply, which starts the buffer. Nothing leaves before {@link #flush}. */
    void send(DirectBuffer frame, int length);

    void flush();

    /** Whether the client is behind in taking its replies, so that it should get no more. */
    boolean isBackedUp();

    /** Offers the host the requests that are waiting. */
    void resume();

    /** Ends the connection once its replies are sent. */
    void close();
}
