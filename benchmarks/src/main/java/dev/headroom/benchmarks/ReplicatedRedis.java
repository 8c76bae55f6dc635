package dev.headroom.benchmarks;

import dev.headroom.harness.bench.BenchClient;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.agrona.CloseHelper;

/** A {@link Redis} with two replicas, and a client that ends each batch with {@code WAIT 1}. */
final class ReplicatedRedis implements BenchClient {
    private static final int REPLICAS = 2;

    private final List<Redis> servers = new ArrayList<>();
    private final RedisClient client;

    /** It keeps about this many calls up. */
    ReplicatedRedis(int calls) throws IOException {
        Redis primary = new Redis("--repl-diskless-sync-delay", "0");
        servers.add(primary);
        try {
            while (servers.size() <= REPLICAS) {
                servers.add(primary.newReplica());
            }
            primary.awaitReplicas(REPLICAS);
            client = primary.connect(calls);
        } catch (IOException e) {
            CloseHelper.quietCloseAll(servers);
            throw e;
        }
    }

    List<ProcessHandle> processes() {
        return servers.stream().map(Redis::handle).toList();
    }

    @Override
    public void queue() {
        client.queue();
    }

    @Override
    public void flush() throws IOException {
        client.waitForReplica();
        client.flush();
    }

    @Override
    public int await() throws IOException {
        return client.await();
    }

    @Override
    public int poll() throws IOException {
        return client.poll();
    }

    @Override
    public void check() throws IOException {
        client.check();
    }

    @Override
    public boolean isFilling() {
        return client.isFilling();
    }

    @Override
    public void close() {
        CloseHelper.quietClose(client);
        CloseHelper.quietCloseAll(servers);
    }
}
