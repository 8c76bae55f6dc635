package dev.headroom.benchmarks;

import dev.headroom.harness.ScratchFolder;
import dev.headroom.harness.bench.BenchClient;
import java.io.BufferedReader;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ProtocolException;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.charset.StandardCharsets;

/** A Redis server on loopback that keeps a call limit in a script, with an append-only file synced every second. */
final class Redis implements Closeable {
    /** Answers with the codes of {@link Outcome}. An admit has a call's id, weight and the capacity; a release its id. */
    private static final String SCRIPT = """
            local held = redis.call('HGET', KEYS[1], ARGV[1])
            if not ARGV[2] then
              if not held then return 5 end
              redis.call('HDEL', KEYS[1], ARGV[1])
              redis.call('DECRBY', KEYS[2], held)
              return 4
            end
            if held then return 2 end
            if (redis.call('GET', KEYS[2]) or 0) + ARGV[2] > tonumber(ARGV[3]) then return 16 end
            redis.call('HSET', KEYS[1], ARGV[1], ARGV[2])
            redis.call('INCRBY', KEYS[2], ARGV[2])
            return 1
            """;

    private final ScratchFolder scratch = new ScratchFolder();
    private final InetSocketAddress address;
    private final Process process;

    Redis() throws IOException {
        try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            address = new InetSocketAddress(InetAddress.getLoopbackAddress(), free.getLocalPort());
        }
        process = new ProcessBuilder(
                        "redis-server",
                        "--bind",
                        address.getAddress().getHostAddress(),
                        "--port",
                        String.valueOf(address.getPort()),
                        "--dir",
                        scratch.path().toString(),
                        "--save",
                        "",
                        "--appendonly",
                        "yes",
                        "--appendfsync",
                        "everysec")
                .redirectErrorStream(true)
                .start();
        if (process.inputReader(StandardCharsets.UTF_8).lines().noneMatch(line -> line.contains("Ready to accept"))) {
            close();
            throw new IOException("redis-server did not start");
        }
    }

    /** A connection that keeps about this many calls up. */
    BenchClient connect(int calls) throws IOException {
        try (Socket socket = new Socket(address.getAddress(), address.getPort())) {
            socket.getOutputStream().write(RedisClient.command(3, "SCRIPT", "LOAD", SCRIPT));
            BufferedReader reply =
                    new BufferedReader(new InputStreamReader(socket.getInputStream(), StandardCharsets.US_ASCII));
            String length = reply.readLine();
            if (!"$40".equals(length)) {
                throw new ProtocolException("Redis refused the script: " + length);
            }
            return new RedisClient(address, reply.readLine(), calls);
        }
    }

    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
        scratch.close();
    }
}
