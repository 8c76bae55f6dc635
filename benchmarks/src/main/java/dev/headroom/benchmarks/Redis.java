package dev.headroom.benchmarks;

import dev.headroom.harness.ScratchFolder;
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
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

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

    private static final int REPLICA_MILLIS = 30_000;

    private final ScratchFolder scratch = new ScratchFolder();
    private final InetSocketAddress address;
    private final Process process;

    Redis(String... options) throws IOException {
        try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            address = new InetSocketAddress(InetAddress.getLoopbackAddress(), free.getLocalPort());
        }
        List<String> command = new ArrayList<>(List.of(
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
                "everysec"));
        command.addAll(List.of(options));
        process = new ProcessBuilder(command).redirectErrorStream(true).start();
        if (process.inputReader(StandardCharsets.UTF_8).lines().noneMatch(line -> line.contains("Ready to accept"))) {
            close();
            throw new IOException("redis-server did not start");
        }
    }

    /** Starts a replica of this one, with the same settings. */
    Redis newReplica() throws IOException {
        return new Redis("--replicaof", address.getAddress().getHostAddress(), String.valueOf(address.getPort()));
    }

    void awaitReplicas(int count) throws IOException {
        if (!ask("WAIT", String.valueOf(count), String.valueOf(REPLICA_MILLIS)).equals(":" + count)) {
            throw new IOException("Redis has fewer than " + count + " replicas");
        }
    }

    /** A connection that keeps about this many calls up. */
    RedisClient connect(int calls) throws IOException {
        return connect(calls, 0);
    }

    /** The same on one of several links. */
    RedisClient connect(int calls, int link) throws IOException {
        String script = ask("SCRIPT", "LOAD", SCRIPT);
        if (script.startsWith("-")) {
            throw new ProtocolException("Redis refused the script: " + script);
        }
        return new RedisClient(address, script, calls, link);
    }

    ProcessHandle handle() {
        return process.toHandle();
    }

    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
        scratch.close();
    }

    /** For a reply of one line, or a string without line ends. */
    private String ask(String... words) throws IOException {
        try (Socket socket = new Socket(address.getAddress(), address.getPort())) {
            socket.getOutputStream().write(RedisClient.command(words.length, words));
            BufferedReader reply =
                    new BufferedReader(new InputStreamReader(socket.getInputStream(), StandardCharsets.US_ASCII));
            String line = Objects.requireNonNullElse(reply.readLine(), "-it has hung up");
            return line.startsWith("$") ? reply.readLine() : line;
        }
    }
}
