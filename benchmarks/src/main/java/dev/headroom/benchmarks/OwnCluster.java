package dev.headroom.benchmarks;

import dev.headroom.harness.ScratchFolder;
import dev.headroom.protocol.client.ClusterStatus;
import dev.headroom.protocol.client.HeadroomClient;
import dev.headroom.protocol.table.TableFile;
import dev.headroom.protocol.table.Tables;
import java.io.Closeable;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** Three members on loopback, started with the launcher and the default settings. */
final class OwnCluster implements Closeable {
    private static final Duration PATIENCE = Duration.ofSeconds(60);
    private static final int RETRY_MILLIS = 50;

    private final ScratchFolder scratch = new ScratchFolder();
    private final List<Process> members = new ArrayList<>();
    private final List<InetSocketAddress> addresses = new ArrayList<>();

    OwnCluster(Path launcher, Tables tables) throws IOException {
        try {
            Path file = scratch.path().resolve("bench.tables");
            TableFile.write(tables, file);
            String list = MemberPorts.free().list();
            for (int member = 0; member < MemberPorts.MEMBERS; member++) {
                members.add(new ProcessBuilder(
                                launcher.toString(),
                                "serve",
                                file.toString(),
                                "--port=0",
                                "--data=" + scratch.path().resolve("data-" + member),
                                "--cluster=" + list,
                                "--member=" + member)
                        .redirectError(ProcessBuilder.Redirect.appendTo(log().toFile()))
                        .start());
            }
            for (Process member : members) {
                String line = member.inputReader(StandardCharsets.UTF_8).readLine();
                if (line == null) {
                    throw failure("a member did not start");
                }
                addresses.add(new InetSocketAddress(
                        InetAddress.getLoopbackAddress(), Integer.parseInt(line.substring(line.lastIndexOf(':') + 1))));
            }
            awaitLeader();
        } catch (IOException | RuntimeException e) {
            close();
            throw e;
        }
    }

    /** In the order of their numbers. */
    List<ProcessHandle> processes() {
        return members.stream().map(Process::toHandle).toList();
    }

    /** Of the leader or of a follower, once all three are ready. */
    InetSocketAddress address(boolean ofLeader) throws IOException {
        return addresses.get((awaitLeader() + (ofLeader ? 0 : 1)) % addresses.size());
    }

    /** Waits until every member has had a request answered and names the same leader, and returns its number. */
    int awaitLeader() throws IOException {
        String trouble = "";
        for (long began = System.nanoTime(); System.nanoTime() - began < PATIENCE.toNanos(); ) {
            try {
                List<Integer> leaders = new ArrayList<>();
                for (InetSocketAddress address : addresses) {
                    leaders.add(leaderAt(address));
                }
                if (leaders.get(0) >= 0 && leaders.stream().distinct().count() == 1) {
                    return leaders.get(0);
                }
                trouble = "its members name the leaders " + leaders;
            } catch (IOException e) {
                trouble = String.valueOf(e.getMessage());
            }
            Load.pause(RETRY_MILLIS);
        }
        throw failure("the cluster is not ready: " + trouble);
    }

    @Override
    public void close() {
        members.forEach(member -> member.destroyForcibly().onExit().join());
        scratch.close();
    }

    /** -1 unless that member is ready. */
    private static int leaderAt(InetSocketAddress address) throws IOException {
        try (HeadroomClient observer = HeadroomClient.connect(address, "observer")) {
            ClusterStatus status = observer.cluster().orElseThrow();
            return status.role().isReady() ? status.leader().orElse(-1) : -1;
        }
    }

    private Path log() {
        return scratch.path().resolve("log");
    }

    private IOException failure(String what) throws IOException {
        return new IOException(what + "\n" + Files.readString(log()));
    }
}
