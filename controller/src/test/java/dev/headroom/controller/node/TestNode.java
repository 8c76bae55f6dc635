package dev.headroom.controller.node;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headroom.controller.Outputs;
import dev.headroom.controller.Requests;
import dev.headroom.controller.engine.Engine;
import dev.headroom.controller.journal.Storage;
import dev.headroom.controller.log.OperatorLog;
import dev.headroom.controller.service.Service;
import dev.headroom.controller.service.TableSet;
import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.sbe.WelcomeDecoder;
import dev.headroom.protocol.wire.Frames;
import java.io.Closeable;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.agrona.CloseHelper;
import org.agrona.DirectBuffer;

/** A service with its real journal, and no socket. Closing it is a crash. */
final class TestNode implements Closeable {
    final Outputs outputs = new Outputs();
    final Requests requests = new Requests();
    final List<String> logged = new CopyOnWriteArrayList<>();
    final JournalledService journalled;
    final Service service;

    private final OperatorLog log = new OperatorLog(logged::add);
    private final TableStore store;
    private long nextSession;

    TestNode(TableSet tables, Storage storage, int maxCalls, Clocks clocks) {
        store = new TableStore(storage.folder(), log);
        try {
            journalled = new JournalledService(
                    new Setup(tables, storage, maxCalls, Set.of("switch-a"), new Platform(clocks, log, false)),
                    store,
                    outputs,
                    (service, nanos) -> {});
        } catch (RuntimeException e) {
            CloseHelper.closeAll(store, log);
            throw e;
        }
        service = journalled.service();
    }

    /** Returns the session, whose Welcome is the latest reply. The owner switch-a is an operator. */
    long connect(String owner) {
        service.open(nextSession, null);
        send(nextSession, requests.hello(owner, Frames.VERSION, 0, 0));
        return nextSession++;
    }

    /** It is not committed. */
    Outputs send(long session, DirectBuffer frame) {
        outputs.clear();
        journalled.beginTurn();
        service.request(session, frame, 0, Frames.length(frame, 0));
        return outputs;
    }

    Outcome admit(long session, long callId, CallPath path, long holdMillis) {
        return send(session, requests.admit(callId, path, holdMillis)).outcome();
    }

    Outcome modify(long session, long callId, CallPath path) {
        return send(session, requests.modify(callId, path)).outcome();
    }

    Outcome confirm(long session, long callId) {
        return send(session, requests.confirm(callId)).outcome();
    }

    Outcome release(long session, long callId) {
        return send(session, requests.release(callId)).outcome();
    }

    Outcome declare(long session, long callId, CallPath path) {
        return send(session, requests.declare(callId, path)).outcome();
    }

    /** What the Welcome of a new session says. */
    boolean mustResync(String owner) {
        connect(owner);
        return outputs.reply(new WelcomeDecoder()).mustResync() != 0;
    }

    /** Returns "reloaded", or the reason of a refusal. */
    String reload(Path file) {
        outputs.clear();
        service.reload(file.toString());
        CompletableFuture<Consumer<Service>> loaded = new CompletableFuture<>();
        store.load(file.toString(), engine().directory(), loaded::complete);
        loaded.join().accept(service);
        takeTurn();
        return outputs.reloads.get(1);
    }

    /** A turn without requests, which finishes the work under way. */
    void takeTurn() {
        journalled.beginTurn();
        while (journalled.hasWork()) {
            journalled.step();
        }
        commit();
    }

    /** Takes turns until a background thread has done its part. */
    void await(BooleanSupplier done) {
        long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(20);
        for (takeTurn(); !done.getAsBoolean(); takeTurn()) {
            assertThat(deadline - System.nanoTime())
                    .as("the log has %s", logged)
                    .isPositive();
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(5));
        }
    }

    void awaitLog(String words) {
        await(() -> logged.stream().anyMatch(line -> line.contains(words)));
    }

    void commit() {
        journalled.commit();
        journalled.settle();
    }

    Engine engine() {
        return service.engine();
    }

    @Override
    public void close() {
        CloseHelper.closeAll(journalled, log);
    }
}
