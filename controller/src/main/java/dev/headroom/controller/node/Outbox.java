package dev.headroom.controller.node;

import com.sun.management.ThreadMXBean;
import dev.headroom.controller.log.OperatorLog;
import dev.headroom.controller.metrics.Counters;
import dev.headroom.controller.service.CallCommand;
import dev.headroom.controller.service.ServiceListener;
import dev.headroom.controller.service.TableSet;
import dev.headroom.controller.transport.Connection;
import dev.headroom.protocol.Directory;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.sbe.MessageHeaderDecoder;
import dev.headroom.protocol.sbe.StatusEncoder;
import dev.headroom.protocol.wire.Frames;
import java.lang.management.GarbageCollectorMXBean;
import java.lang.management.ManagementFactory;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.agrona.MutableDirectBuffer;
import org.agrona.collections.Long2ObjectHashMap;
import org.jspecify.annotations.Nullable;

/** Takes what the service gives out. Replies and dismissals wait here until {@link #flush}, which follows the journal's commit. */
final class Outbox implements ServiceListener {
    /** A session's connection. */
    static final class Client {
        final long session;
        final Connection connection;

        /** Its owner, once it has said. */
        String owner = "";

        /** It waits for its next turn. */
        boolean queued;

        private boolean unflushed;
        private boolean dismissed;

        private Client(long session, Connection connection) {
            this.session = session;
            this.connection = connection;
        }
    }

    private final Counters counters;
    private final OperatorLog log;
    private final BiConsumer<String, Directory> tableLoader;
    private final ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    private final MessageHeaderDecoder header = new MessageHeaderDecoder();
    private final StatusEncoder status = new StatusEncoder();
    private final Long2ObjectHashMap<Client> clients = new Long2ObjectHashMap<>();
    private final Deque<Client> unflushed = new ArrayDeque<>();
    private @Nullable Client latest;

    Outbox(Counters counters, OperatorLog log, BiConsumer<String, Directory> tableLoader) {
        this.counters = counters;
        this.log = log;
        this.tableLoader = tableLoader;
    }

    void add(long session, Connection connection) {
        clients.put(session, new Client(session, connection));
    }

    /** Null once its connection has ended. */
    @Nullable
    Client find(long session) {
        if (latest == null || latest.session != session) {
            latest = clients.get(session);
        }
        return latest;
    }

    void remove(long session, @Nullable String trouble) {
        Client client = clients.remove(session);
        latest = null;
        if (client != null && trouble != null && !client.dismissed) {
            logDrop(client, trouble);
        }
    }

    /** {@code flushed} is told of each client that has had something. */
    void flush(Consumer<Client> flushed) {
        for (Client client = unflushed.poll(); client != null; client = unflushed.poll()) {
            client.unflushed = false;
            client.connection.flush();
            if (client.dismissed) {
                client.connection.close();
            }
            flushed.accept(client);
        }
    }

    /** A reply that had to come from a cluster has come, this long after its request. */
    void onAnswered(long session, long nanos) {
        counters.answered(1, nanos);
        Client client = find(session);
        if (client != null) {
            markUnflushed(client);
        }
    }

    @Override
    public void onReply(long session, MutableDirectBuffer frame, int length) {
        if (header.wrap(frame, Frames.HEADER_OFFSET).templateId() == StatusEncoder.TEMPLATE_ID) {
            status.wrap(frame, Frames.BODY_OFFSET)
                    .allocatedBytes(threads.getCurrentThreadAllocatedBytes())
                    .collections(ManagementFactory.getGarbageCollectorMXBeans().stream()
                            .mapToLong(GarbageCollectorMXBean::getCollectionCount)
                            .sum());
        }
        Client client = find(session);
        if (client != null) {
            client.connection.send(frame, length);
            markUnflushed(client);
        }
    }

    @Override
    public void onDismissed(long session, String reason) {
        Client client = find(session);
        if (client != null) {
            client.dismissed = true;
            markUnflushed(client);
            logDrop(client, reason);
        }
    }

    @Override
    public void onDecision(CallCommand command, Outcome outcome, int link) {
        counters.decided(command, outcome, link);
    }

    @Override
    public void onTablesWanted(String file, Directory known) {
        tableLoader.accept(file, known);
    }

    @Override
    public void onReloaded(TableSet tables) {
        log.announce("reloaded: the tables " + TableStore.name(tables.fingerprint()) + " of " + tables.file()
                + " are in force");
    }

    @Override
    public void onReloadRefused(String reason) {
        log.report("a reload is refused, and the old tables stay: " + reason);
    }

    private void markUnflushed(Client client) {
        if (!client.unflushed) {
            client.unflushed = true;
            unflushed.add(client);
        }
    }

    private void logDrop(Client client, String reason) {
        log.report(
                client.connection.peer(),
                "dropped " + (client.owner.isEmpty() ? "a client" : "the client " + client.owner) + ": " + reason);
    }
}
