package dev.headroom.harness.soak;

import dev.headroom.protocol.client.ClusterAddress;
import dev.headroom.protocol.client.Endpoint;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.SocketAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * The load on a cluster during one fault, with a thread for each client. Each member has a client with the list of all
 * addresses, and one with only its own, which stays to see what a member answers when it is in trouble.
 */
final class ClusterLoad implements Closeable {
    static final int CLIENTS_PER_MEMBER = 2;

    /** Leaves a member that starts some of the processor. */
    private static final long PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(5);

    private final List<MemberClient> clients = new ArrayList<>();
    private final List<Thread> threads = new ArrayList<>();
    private final AtomicReference<@Nullable IOException> failure = new AtomicReference<>();
    private volatile boolean stopping;

    ClusterLoad(List<SocketAddress> members, List<CallLedger> ledgers, AnswerWatch watch, Duration timeout)
            throws IOException {
        try {
            for (CallLedger ledger : ledgers) {
                int member = clients.size() % members.size();
                List<SocketAddress> fromOwn = new ArrayList<>(members);
                Collections.rotate(fromOwn, -member);
                SocketAddress address = clients.size() < members.size() ? ClusterAddress.of(fromOwn) : fromOwn.get(0);
                MemberClient client =
                        new MemberClient(new Endpoint(address, ledger.owner(), timeout, null), member, ledger, watch);
                clients.add(client);
                threads.add(new Thread(() -> run(client, ledger.owner()), ledger.owner()));
            }
        } catch (IOException e) {
            close();
            throw e;
        }
        for (Thread thread : threads) {
            thread.setDaemon(true);
            thread.start();
        }
    }

    boolean isAtLimit() {
        return clients.stream().allMatch(MemberClient::hasBeenRefused);
    }

    /** Throws what a client has found wrong. */
    void check() throws IOException {
        IOException found = failure.get();
        if (found != null) {
            throw found;
        }
    }

    /** Has the clients send nothing new, and says whether all their requests are answered. */
    boolean stop() {
        stopping = true;
        return threads.stream().noneMatch(Thread::isAlive);
    }

    /** Once the load has stopped, admits calls until one is refused. */
    void fillLink() throws IOException {
        try {
            clients.get(0).fillLink();
        } catch (UncheckedIOException e) {
            throw new IOException(reason(e), e);
        }
    }

    @Override
    public void close() {
        stopping = true;
        threads.forEach(Thread::interrupt);
        // A client is for one thread, and shared memory must not be unmapped under it.
        while (!stop()) {
            LockSupport.parkNanos(PAUSE_NANOS);
        }
        clients.forEach(MemberClient::close);
    }

    private void run(MemberClient client, String owner) {
        try {
            while (!stopping) {
                client.serve();
                LockSupport.parkNanos(PAUSE_NANOS);
            }
            client.drain();
        } catch (UncheckedIOException e) {
            failure.compareAndSet(null, new IOException(reason(e), e));
        } catch (IOException | RuntimeException | Error e) {
            failure.compareAndSet(null, new IOException("the client " + owner + " gave up: " + e, e));
        }
    }

    private static String reason(UncheckedIOException e) {
        return String.valueOf(e.getCause() == null ? e : e.getCause().getMessage());
    }
}
