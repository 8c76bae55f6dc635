package dev.headroom.fuzz;

import dev.headroom.controller.change.Change;
import dev.headroom.controller.engine.Engine;
import dev.headroom.controller.service.CallCommand;
import dev.headroom.controller.service.PreparedTables;
import dev.headroom.controller.service.Rebuilder;
import dev.headroom.controller.service.Service;
import dev.headroom.controller.service.ServiceListener;
import dev.headroom.controller.service.TableSet;
import dev.headroom.controller.transport.Framing;
import dev.headroom.protocol.Directory;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.table.TableFile;
import dev.headroom.protocol.wire.Frames;
import java.io.ByteArrayOutputStream;
import java.nio.file.Path;
import java.util.Set;
import org.agrona.MutableDirectBuffer;
import org.agrona.concurrent.UnsafeBuffer;
import org.jspecify.annotations.Nullable;

/** A service with one client and no files. Whatever it is sent, its replies and its records must be well formed. */
final class Controller implements ServiceListener {
    static final TableSet TABLES = TableSet.of(TableFile.read(Path.of(Seeds.TABLES)));
    static final String OPERATOR = "a";

    private static final int MAX_CALLS = 16;
    private static final int MILLIS_A_REQUEST = 1000;

    private final Service service;
    private final ByteArrayOutputStream replies = new ByteArrayOutputStream();
    private @Nullable Directory reloading;
    private long session;
    private long now = 1;

    Controller(TableSet tables) {
        this(rebuilder(tables), tables);
    }

    Controller(Rebuilder rebuilder, TableSet tables) {
        Change change = new Change();
        service = rebuilder.finish(
                tables,
                now,
                Set.of(OPERATOR),
                (record, length) -> change.readAll(record, 0, length, 0, any -> {}),
                this);
        service.open(session, null);
    }

    static Rebuilder rebuilder(TableSet tables) {
        return new Rebuilder(Engine.withoutTables(MAX_CALLS), tables.tables().directory());
    }

    /** Serves each whole frame, and returns the replies. A client that is dismissed connects again. */
    byte[] serve(byte[] stream) {
        replies.reset();
        UnsafeBuffer bytes = new UnsafeBuffer(stream);
        service.prefetch(session, bytes, 0, stream.length);
        int at = 0;
        for (int length = Framing.next(bytes, 0, stream.length);
                length > 0;
                length = Framing.next(bytes, at, stream.length)) {
            if (!service.isReady(session)) {
                reconnect();
            }
            int before = replies.size();
            service.request(session, bytes, at, length);
            finishWork();
            if (replies.size() == before) {
                throw new AssertionError("the frame at byte " + at + " got no reply");
            }
            at += length;
        }
        return replies.toByteArray();
    }

    /** For another client, which has yet to say Hello. */
    void reconnect() {
        service.close(session);
        service.open(++session, null);
    }

    private void finishWork() {
        if (reloading != null) {
            service.tablesLoaded(new PreparedTables(service.tables(), reloading));
            reloading = null;
        }
        now += MILLIS_A_REQUEST;
        service.time(now);
        while (service.hasWork()) {
            service.step();
        }
    }

    @Override
    public void onReply(long to, MutableDirectBuffer frame, int length) {
        if (!Frames.isValidLength(length) || Frames.length(frame, 0) != length) {
            throw new AssertionError("a reply of " + length + " bytes says that it has " + Frames.length(frame, 0));
        }
        byte[] copy = new byte[length];
        frame.getBytes(0, copy);
        replies.writeBytes(copy);
    }

    @Override
    public void onTablesWanted(String file, Directory known) {
        reloading = known;
    }

    @Override
    public void onDismissed(long dismissed, String reason) {}

    @Override
    public void onDecision(CallCommand command, Outcome outcome, int link) {}

    @Override
    public void onReloaded(TableSet tables) {}

    @Override
    public void onReloadRefused(String reason) {}
}
