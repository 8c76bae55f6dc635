package dev.headroom.controller.service;

import dev.headroom.protocol.Directory;
import dev.headroom.protocol.Outcome;
import org.agrona.MutableDirectBuffer;

/**
 * Takes what a service gives out, its changes aside. No method may call the service back. A reply or a dismissal must not
 * reach its client before the changes that came ahead of it are durable.
 */
public interface ServiceListener {
    /** The frame starts the buffer. It is the listener's to read until this returns, and to fill in where it has blanks. */
    void onReply(long session, MutableDirectBuffer frame, int length);

    /** The service has closed a session, whose connection should end after its replies. */
    void onDismissed(long session, String reason);

    /** {@code link} is the one that refused, else {@link Outcome#NO_LINK}. */
    void onDecision(CallCommand command, Outcome outcome, int link);

    /** A reload has begun. Answer later with {@link Service#tablesLoaded} or {@link Service#tablesFailed}. */
    void onTablesWanted(String file, Directory known);

    void onReloaded(TableSet tables);

    void onReloadRefused(String reason);
}
