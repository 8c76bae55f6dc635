package dev.headroom.harness.soak;

import dev.headroom.controller.cluster.Membership;
import dev.headroom.controller.journal.Storage;
import dev.headroom.controller.node.Tuning;
import dev.headroom.controller.transport.Access;
import dev.headroom.harness.ControllerProcess;
import dev.headroom.precompute.Progress;
import dev.headroom.precompute.tables.Precompute;
import dev.headroom.protocol.client.ClusterStatus;
import dev.headroom.protocol.client.Endpoint;
import dev.headroom.protocol.client.HeadroomClient;
import dev.headroom.protocol.table.TableFile;
import java.io.IOException;
import java.net.BindException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.SocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The members of a cluster on this machine: how they are started and reached, and what they say of themselves. */
final class SoakedCluster {
    /** The launcher's for a member, and no file of counters, which a killed process would leave behind. */
    static final List<String> JVM_OPTIONS = List.of("-XX:+UseSerialGC", "-Xms32m", "-Xmn12m", "-XX:-UsePerfData");

    private static final long MEBIBYTE = 1 << 20;
    private static final long HISTORY_BYTES = 8 * MEBIBYTE;
    private static final Duration PROBE_TIMEOUT = Duration.ofSeconds(2);

    // Below the ports that the system hands out, which another program could be given while a member is down.
    private static final int LEAST_PORT = 10_000;
    private static final int MOST_PORT = 30_000;
    private static final int PORTS_PER_MEMBER = 10;
    private static final int PORT_TRIES = 20;

    private final ClusterSoak.Plan plan;
    private final Path scratch;
    private final Path tableFile;
    private final ClassArchive classArchive;
    private final @Nullable Namespaces namespaces;
    private final List<InetSocketAddress> addresses;
    private final List<MemberProcess> members;
    private String unready = "";

    /** Without namespaces, the members are on loopback. None is started. */
    SoakedCluster(ClusterSoak.Plan plan, @Nullable Namespaces namespaces, Path scratch, Path logs) throws IOException {
        this.plan = plan;
        this.namespaces = namespaces;
        this.scratch = scratch;
        tableFile = scratch.resolve("soak.tables");
        classArchive = new ClassArchive(scratch);
        TableFile.write(Precompute.build(SoakedController.configuration(plan.limit()), Progress.SILENT), tableFile);
        addresses = namespaces == null ? freeLoopbackAddresses(plan.members()) : namespaces.addresses();
        members = IntStream.range(0, plan.members())
                .mapToObj(member ->
                        new MemberProcess(member, storage(member).folder(), logs.resolve("member-" + member + ".log")))
                .toList();
    }

    /** The bound on a member's data folder: the journal's, and the cluster's log twice, as a copy is made beside the old one. */
    long folderBoundBytes() {
        long logBytes = 16 * MEBIBYTE + 6 * plan.serving().segmentBytes() + 48 * MEBIBYTE;
        return storage(0).boundBytes(maxCalls(), (long) CallWindow.LINKS.size() * plan.limit(), plan.limit())
                + 2 * logBytes;
    }

    List<MemberProcess> members() {
        return members;
    }

    void start(int member) throws IOException {
        start(member, classArchive.quickStart());
    }

    void startArchiving(int member) throws IOException {
        start(member, classArchive.saving());
    }

    private void start(int member, List<String> jvmOptions) throws IOException {
        Files.createDirectories(socket(member).getParent());
        List<String> command = ControllerProcess.memberCommand(
                new Membership(addresses, member),
                tableFile,
                storage(member),
                addresses.get(member).getPort(),
                socket(member),
                Tuning.plain(maxCalls()),
                Stream.concat(JVM_OPTIONS.stream(), jvmOptions.stream()).toList());
        members.get(member).start(namespaces == null ? command : namespaces.inside(member, command));
    }

    /** A member's TCP port has the number of its first UDP port. */
    List<SocketAddress> clientAddresses() {
        return IntStream.range(0, plan.members())
                .mapToObj(member ->
                        plan.serving().transport().address(addresses.get(member).getPort(), socket(member)))
                .toList();
    }

    /** The leader, if all members are ready and name the same one. Else {@link #unready} says why not. */
    OptionalInt leader() {
        OptionalInt leader = OptionalInt.empty();
        for (int member = 0; member < plan.members(); member++) {
            try (HeadroomClient client = connect(member, PROBE_TIMEOUT)) {
                ClusterStatus status = client.cluster().orElseThrow();
                if (!status.role().isReady() || (member > 0 && !status.leader().equals(leader))) {
                    unready = "member " + member + " says " + status;
                    return OptionalInt.empty();
                }
                leader = status.leader();
            } catch (IOException e) {
                unready = "member " + member + ": " + e.getMessage();
                return OptionalInt.empty();
            }
        }
        return leader;
    }

    String unready() {
        return unready;
    }

    List<ClusterCalls.Listing> listings(Duration timeout) throws IOException {
        List<ClusterCalls.Listing> listings = new ArrayList<>();
        for (int member = 0; member < plan.members(); member++) {
            try (HeadroomClient client = connect(member, timeout)) {
                listings.add(new ClusterCalls.Listing(client.operator().calls(null, null), client.links()));
            }
        }
        return listings;
    }

    private HeadroomClient connect(int member, Duration timeout) throws IOException {
        return HeadroomClient.connect(
                new Endpoint(clientAddresses().get(member), Access.DEFAULT_OPERATOR, timeout, null));
    }

    /** More than the link takes, so that only the link's limit refuses a call. */
    private int maxCalls() {
        return 2 * plan.limit();
    }

    private Storage storage(int member) {
        return new Storage(
                scratch.resolve("data-" + member),
                plan.serving().sync(),
                plan.serving().segmentBytes(),
                HISTORY_BYTES,
                false);
    }

    private Path socket(int member) {
        return scratch.resolve("run-" + member).resolve("socket");
    }

    private static List<InetSocketAddress> freeLoopbackAddresses(int members) throws IOException {
        InetAddress loopback = InetAddress.getLoopbackAddress();
        for (int tries = 1; ; tries++) {
            int first = ThreadLocalRandom.current().nextInt(LEAST_PORT, MOST_PORT);
            try {
                for (int port = first; port < first + members * PORTS_PER_MEMBER; port++) {
                    new DatagramSocket(port, loopback).close();
                    new ServerSocket(port, 1, loopback).close();
                }
                return IntStream.range(0, members)
                        .mapToObj(member ->
                                new InetSocketAddress(loopback.getHostAddress(), first + member * PORTS_PER_MEMBER))
                        .toList();
            } catch (BindException taken) {
                if (tries == PORT_TRIES) {
                    throw new IOException(
                            "found no free ports from " + LEAST_PORT + " to " + MOST_PORT + "; stop what uses them",
                            taken);
                }
            }
        }
    }
}
