package dev.headroom.controller.service;

import java.io.Closeable;
import org.agrona.DirectBuffer;
import org.jspecify.annotations.Nullable;

/**
 * A service as the thread that serves the clients sees it: one in this process, or a cluster's. It is used in turns:
 * {@link #beginTurn}, some inputs, and {@link #commit}. Where {@link Service} has a method of the same name, that says more.
 */
public interface Decider extends Closeable {
    /** Returns the steady clock's time. */
    long beginTurn();

    void open(long session, @Nullable String certifiedName);

    void close(long session);

    /** What was not committed is dropped, as in a crash. */
    @Override
    void close();

    /** Whether it would take a request of this session now. */
    boolean isReady(long session);

    /** Whether it has taken requests of this session whose replies must come from elsewhere, and have not. */
    boolean owesReplies(long session);

    void prefetch(long session, DirectBuffer frames, int from, int end);

    boolean request(long session, DirectBuffer bytes, int offset, int length);

    String ownerOf(long session);

    /** Begins a reload that no client has asked for. False if it must be asked again later. */
    boolean reload(String file);

    /** For the turn that belongs to no session, which comes at least every few milliseconds. */
    void doChores(long nowNanos);

    boolean hasWork();

    /** Does a short step of whatever is under way. */
    void step();

    /** Ends a turn. The replies that its listener has had may then be sent. */
    void commit();

    /** For when the replies have left, and before a wait. */
    void settle();

    /** Ends in good order. */
    void stop();
}
