package dev.headroom.controller.service;

import dev.headroom.protocol.wire.Frames;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** What the service knows of the client on one connection. */
final class Session {
    static final int NO_OWNER = -1;
    static final long NOT_SUBSCRIBED = -1;

    final long id;

    /** The name in its certificate, empty if that has none; null where a client says who it is. */
    final @Nullable String certifiedName;

    /** The owner's number, once its Hello is accepted. */
    int owner = NO_OWNER;

    /** The protocol version in use. Until its Hello it is the first, which every client reads. */
    int version = Frames.FIRST_VERSION;

    /** The session field of its Hello, which a client keeps across connections. */
    long clientSession;

    /** It has fetched the names of the owners with a lower serial than this. */
    long ownersSeen;

    /** The number of the last notice that it has been sent, if it has subscribed. */
    long toldUpTo = NOT_SUBSCRIBED;

    boolean operator;
    boolean resyncing;

    /** Its latest request takes several steps, and its later ones must wait. */
    boolean waiting;

    Session(long id, @Nullable String certifiedName) {
        this.id = id;
        this.certifiedName = certifiedName;
    }

    static Session read(DataInput in) throws IOException {
        Session session = new Session(in.readLong(), in.readBoolean() ? in.readUTF() : null);
        session.owner = in.readInt();
        session.version = in.readInt();
        session.clientSession = in.readLong();
        session.ownersSeen = in.readLong();
        session.toldUpTo = in.readLong();
        session.operator = in.readBoolean();
        session.resyncing = in.readBoolean();
        session.waiting = in.readBoolean();
        return session;
    }

    void write(DataOutput out) throws IOException {
        out.writeLong(id);
        out.writeBoolean(certifiedName != null);
        if (certifiedName != null) {
            out.writeUTF(certifiedName);
        }
        out.writeInt(owner);
        out.writeInt(version);
        out.writeLong(clientSession);
        out.writeLong(ownersSeen);
        out.writeLong(toldUpTo);
        out.writeBoolean(operator);
        out.writeBoolean(resyncing);
        out.writeBoolean(waiting);
    }
}
