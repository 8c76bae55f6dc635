package dev.headroom.controller.server;

import dev.headroom.controller.engine.Owners;
import dev.headroom.protocol.sbe.FaultCode;
import dev.headroom.protocol.wire.Frames;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** What the controller knows of the client on one connection. */
abstract class Peer {
    int owner = Owners.UNKNOWN;

    /** The protocol version in use. Until its Hello it is the first, which every client reads. */
    int version = Frames.FIRST_VERSION;

    long sessionId;
    boolean operator;
    boolean resyncing;

    /** Its later requests wait for the reply to a reload. */
    boolean waiting;

    /** It is closed once its replies are sent. */
    boolean closing;

    /** The name in its certificate, empty if that has none; null without TLS. */
    abstract @Nullable String certifiedName();

    /** Sends a fault that answers no request, and closes. */
    abstract void dismiss(FaultCode code, String message);

    abstract void close();

    /** Sends the reply that it was waiting for, and goes on with its requests. */
    abstract void resume(Consumer<Replies> reply);
}
