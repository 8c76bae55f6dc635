package dev.headroom.cli.http;

import dev.headroom.protocol.client.FaultException;
import dev.headroom.protocol.client.HeadroomClient;
import java.io.Closeable;
import java.io.IOException;
import java.net.SocketAddress;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import org.jspecify.annotations.Nullable;

/** Keeps the owners' clients between requests, so that a request needs no handshake with the service. For any thread. */
final class ClientPool implements Closeable {
    interface Use<T> {
        T with(HeadroomClient client) throws IOException;
    }

    private record Idle(String owner, HeadroomClient client) {}

    private final SocketAddress controller;
    private final int mostIdle;

    /** The one that was used last comes first. */
    private final Deque<Idle> idle = new ArrayDeque<>();

    ClientPool(SocketAddress controller, int mostIdle) {
        this.controller = controller;
        this.mostIdle = mostIdle;
    }

    /** Each request counts as a new client, as each run of ctl does. So no resync that came before it fences it off. */
    <T> T use(String owner, Use<T> use) throws IOException {
        HeadroomClient kept = take(owner);
        if (kept != null) {
            try {
                return use(owner, kept, use);
            } catch (FaultException e) {
                if (!e.isFenced()) {
                    throw e;
                }
            }
        }
        return use(owner, HeadroomClient.connect(controller, owner), use);
    }

    /** For a resync. It must not be repeated if it is fenced off, since that was a later one, and it would fence off the owner's idle clients. */
    <T> T useAlone(String owner, Use<T> use) throws IOException {
        for (HeadroomClient kept = take(owner); kept != null; kept = take(owner)) {
            kept.close();
        }
        return use(owner, HeadroomClient.connect(controller, owner), use);
    }

    @Override
    public synchronized void close() {
        idle.forEach(each -> each.client.close());
        idle.clear();
    }

    private <T> T use(String owner, HeadroomClient client, Use<T> use) throws IOException {
        boolean fenced = false;
        try {
            return use.with(client);
        } catch (FaultException e) {
            fenced = e.isFenced();
            throw e;
        } finally {
            if (fenced) {
                client.close();
            } else {
                keep(new Idle(owner, client));
            }
        }
    }

    private synchronized @Nullable HeadroomClient take(String owner) {
        for (Iterator<Idle> each = idle.iterator(); each.hasNext(); ) {
            Idle next = each.next();
            if (next.owner.equals(owner)) {
                each.remove();
                return next.client;
            }
        }
        return null;
    }

    private synchronized void keep(Idle used) {
        idle.addFirst(used);
        if (idle.size() > mostIdle) {
            idle.removeLast().client.close();
        }
    }
}
