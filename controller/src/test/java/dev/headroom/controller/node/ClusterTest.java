package dev.headroom.controller.node;

import static dev.headroom.controller.TestTables.EAST;
import static dev.headroom.controller.TestTables.SMALL;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.headroom.controller.Requests;
import dev.headroom.controller.TestCertificates;
import dev.headroom.controller.TestTables;
import dev.headroom.controller.change.Change;
import dev.headroom.controller.journal.JournalReader;
import dev.headroom.controller.node.TestCluster.Node;
import dev.headroom.controller.service.TableSet;
import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.CallId;
import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.Reason;
import dev.headroom.protocol.client.CallSpec;
import dev.headroom.protocol.client.ClusterStatus;
import dev.headroom.protocol.client.Endpoint;
import dev.headroom.protocol.client.HeadroomClient;
import dev.headroom.protocol.client.LiveCall;
import dev.headroom.protocol.client.Notice;
import dev.headroom.protocol.client.PipelinedClient;
import dev.headroom.protocol.client.SharedMemoryAddress;
import dev.headroom.protocol.sbe.AnswerDecoder;
import dev.headroom.protocol.sbe.FaultCode;
import dev.headroom.protocol.sbe.FaultDecoder;
import dev.headroom.protocol.sbe.MessageHeaderDecoder;
import dev.headroom.protocol.sbe.WelcomeDecoder;
import dev.headroom.protocol.table.TableFile;
import dev.headroom.protocol.table.Tables;
import dev.headroom.protocol.wire.Frames;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import org.agrona.IoUtil;
import org.agrona.concurrent.UnsafeBuffer;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** One cluster of real members serves all these tests, since a start takes seconds. The order only spares restarts. */
@Timeout(180)
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class ClusterTest {
    private static final Tables TABLES = TestTables.withPolicies(TestTables.threeLinksWithDescriptors());
    private static final CallSpec SMALL_EAST = CallSpec.of(List.of("east"), "small");
    private static final CallSpec SMALL_WEST = CallSpec.of(List.of("west"), "small");
    private static final int SEEDED = 0;
    private static final int WITH_TLS = 1;
    private static final int WITH_OTHER_TABLES = 2;

    /** Request 1, of the owner "a". */
    private static final String FIRST_VERSION_HELLO =
            "25000000 1600 0100 5248 0100 0100000000000000 0100 0000000000000000 00000000 0100 61";

    @TempDir
    static Path folder;

    private static TestCluster cluster;
    private static TestCertificates authority;

    @BeforeAll
    static void seed() throws IOException {
        cluster = new TestCluster(folder, TableSet.of(TABLES));
        authority = TestCertificates.authority(folder, "ca");
        cluster.nodes.get(WITH_TLS).tls = authority.issue("controller");
        cluster.nodes.get(WITH_OTHER_TABLES).tables = TableSet.of(TestTables.threeLinks(), "other.tables");
        try (ZipInputStream sample =
                new ZipInputStream(ClusterTest.class.getResourceAsStream("/journal-format-1.zip"))) {
            for (ZipEntry entry = sample.getNextEntry(); entry != null; entry = sample.getNextEntry()) {
                Path file = cluster.nodes.get(SEEDED).data.resolve(entry.getName());
                Files.createDirectories(file.getParent());
                Files.copy(sample, file);
            }
        }
    }

    @BeforeEach
    void startThoseThatAreDown() throws Exception {
        for (Node node : cluster.nodes) {
            if (node.server == null) {
                node.start();
            }
        }
        cluster.awaitLeader();
    }

    @AfterAll
    static void stop() {
        cluster.close();
    }

    @Test
    @Order(1)
    void theCallsAndTablesOfAFirstVersionFolderAreOnEveryMember() throws Exception {
        for (Node node : cluster.nodes) {
            try (HeadroomClient client = node.connect("ctl")) {
                // The sample's third call was a hold, which has long run out.
                assertThat(client.operator().calls(null, null)).hasSize(2);
                assertThat(client.link("spur").draining()).isTrue();
                assertThat(client.status().tables()).isEqualTo(TableStore.name(TableFile.fingerprint(TABLES)));
            }
        }
        Node other = cluster.nodes.get(WITH_OTHER_TABLES);
        cluster.await("the warning", () -> other.hasLogged("of other.tables differ from the cluster's"));
        assertThat(cluster.nodes.get(WITH_TLS).hasLogged("differ")).isFalse();
    }

    @Test
    @Order(2)
    void aCallThatOneTransportAdmitsIsAtOnceKnownThroughTheOthers() throws IOException {
        Endpoint tls = new Endpoint(
                new InetSocketAddress(
                        "127.0.0.1",
                        cluster.nodes.get(WITH_TLS).server.address().getPort()),
                "",
                TestCluster.PATIENCE,
                authority.issue("roamer").clientContext());
        try (HeadroomClient overTcp = connect(cluster.nodes.get(SEEDED).server.address(), "roamer");
                HeadroomClient overTls = HeadroomClient.connect(tls);
                HeadroomClient overRings =
                        connect(SharedMemoryAddress.of(cluster.nodes.get(WITH_OTHER_TABLES).socket), "roamer")) {
            List<HeadroomClient> clients = List.of(overTcp, overTls, overRings);
            for (int call = 0; call < 30; call++) {
                assertThat(clients.get(call % 3).admit(call, SMALL_WEST).outcome())
                        .isEqualTo(Outcome.ADMITTED);
                assertThat(clients.get((call + 1) % 3).calls())
                        .extracting(LiveCall::id)
                        .containsExactly((long) call);
                assertThat(clients.get((call + 2) % 3).release(call).outcome()).isEqualTo(Outcome.RELEASED);
            }
        }
    }

    @Test
    @Order(3)
    void aFirstVersionClientIsAnsweredInItsVersion() throws IOException {
        String release = "1c000000 1000 0400 5248 0100 0200000000000000 0900000000000000";

        List<UnsafeBuffer> replies =
                sendAndShut(cluster.nodes.get(WITH_OTHER_TABLES).server.address(), hex(FIRST_VERSION_HELLO + release));

        assertThat(replies.stream().map(reply -> header(reply).templateId()))
                .containsExactly(WelcomeDecoder.TEMPLATE_ID, AnswerDecoder.TEMPLATE_ID);
        assertThat(replies.stream().map(reply -> header(reply).version())).containsOnly(Frames.FIRST_VERSION);
    }

    /** More than a member forwards at a time. */
    @Test
    @Order(4)
    void aClientThatHasShutItsSendingSideGetsEveryReplyInOrder() throws Exception {
        Requests requests = new Requests();
        ByteBuffer all = ByteBuffer.allocate(1 << 17).put(Requests.bytes(requests.hello("a", Frames.VERSION, 0, 0)));
        for (int asked = 0; asked < 1500; asked++) {
            all.put(Requests.bytes(requests.ask(CallPath.of(EAST, SMALL))));
        }

        assertThat(sendAndShut(UnixDomainSocketAddress.of(cluster.awaitFollower().socket), all.flip()).stream()
                        .map(reply -> Frames.requestId(reply, 0)))
                .containsExactlyElementsOf(
                        LongStream.rangeClosed(1, 1501).boxed().toList());
    }

    @Test
    @Order(5)
    void everyMemberIsReadyAndShowsTheSameLeader() throws Exception {
        for (Node node : cluster.nodes) {
            cluster.await("the metrics of member " + node.number, () -> {
                int leader = cluster.awaitLeader().number;
                List<String> page = node.get("/metrics").lines().toList();
                return node.get("/ready").startsWith("HTTP/1.1 200")
                        && page.containsAll(List.of(
                                "headroom_cluster_member " + node.number + ".0",
                                "headroom_cluster_leader " + leader + ".0",
                                "headroom_cluster_role{member=\"" + leader + "\",role=\"leader\"} 1.0",
                                "headroom_cluster_role{member=\"" + (leader + 1) % 3 + "\",role=\"follower\"} 1.0",
                                "headroom_calls 2.0"));
            });
            assertThat(node.get("/metrics")).contains("headroom_cluster_lag_bytes{member=\"2\"}");
            try (HeadroomClient client = node.connect("a")) {
                ClusterStatus status = client.cluster().orElseThrow();
                assertThat(List.of(status.member(), status.members().size())).containsExactly(node.number, 3);
            }
        }
    }

    @Test
    @Order(6)
    void aHoldAFenceANoticeAndACapacityOutliveTheLeader() throws Exception {
        CallId held = CallId.of("held@a");
        CallId ended = CallId.of("ended@a");
        Node leader = cluster.awaitLeader();
        try (HeadroomClient operator = leader.connect("ctl");
                HeadroomClient client = leader.connect("holder")) {
            client.resync(Map.of());
            client.resync(Map.of());
            client.hold(held, SMALL_WEST, Duration.ofMinutes(30));
            client.admit(ended, SMALL_WEST);
            operator.operator().release("holder", ended);
            operator.operator().setCapacity("west", 9_000_000);
        }

        leader.stop();

        Node survivor = cluster.running().get(0);
        try (HeadroomClient client = survivor.connect("holder")) {
            assertThat(client.calls())
                    .singleElement()
                    .matches(call -> call.callId().equals(held) && call.holdMillis() > 0);
            assertThat(client.notices())
                    .singleElement()
                    .returns(ended, Notice::call)
                    .returns(Reason.RELEASED_BY_OPERATOR, Notice::reason);
            assertThat(client.link("west").capacityBps()).isEqualTo(9_000_000);
            assertThat(client.confirm(held).outcome()).isEqualTo(Outcome.CONFIRMED);
            client.release(held);
        }
        byte[] outdated = Requests.bytes(new Requests().hello("holder", Frames.VERSION, 77, 1));
        assertThat(sendAndShut(UnixDomainSocketAddress.of(survivor.socket), ByteBuffer.wrap(outdated)))
                .singleElement()
                .returns(FaultCode.FENCED, reply -> fault(reply).code());
    }

    @Test
    @Order(7)
    void acrossAnElectionAndARestartEachRequestIsAnsweredOnceAndIsOnceInEveryJournal() throws Exception {
        Node leader = cluster.awaitLeader();
        Node follower = cluster.awaitFollower();
        int calls = 3000;
        List<Outcome> outcomes = new ArrayList<>();
        List<String> events = new ArrayList<>();
        try (PipelinedClient client =
                PipelinedClient.connect(Endpoint.of(UnixDomainSocketAddress.of(follower.socket), "churner")
                        .withTimeout(TestCluster.PATIENCE))) {
            for (int call = 0; call < calls; call++) {
                while (client.inFlight() > 100) {
                    client.await((request, outcome, link) -> outcomes.add(outcome));
                }
                client.admit(call, SMALL_EAST.path(client.directory()));
                client.release(call);
                events.addAll(List.of(Change.Kind.ADMITTED + " " + call, Change.Kind.RELEASED + " " + call));
                if (call == calls / 2) {
                    client.flush();
                    leader.stop();
                }
            }
            while (client.inFlight() > 0) {
                client.await((request, outcome, link) -> outcomes.add(outcome));
            }
        }
        assertThat(outcomes)
                .isEqualTo(Stream.generate(() -> List.of(Outcome.ADMITTED, Outcome.RELEASED))
                        .limit(calls)
                        .flatMap(List::stream)
                        .toList());

        leader.start();
        cluster.awaitLeader();

        for (Node node : cluster.nodes) {
            cluster.await("the journal", () -> eventsOf(node, "churner").size() >= events.size());
            assertThat(eventsOf(node, "churner")).isEqualTo(events);
        }
    }

    @Test
    @Order(8)
    void aReloadReachesAMemberThatHasNeitherTheFileNorItsFolder() throws Exception {
        Node wiped = cluster.awaitFollower();
        wiped.stop();
        IoUtil.delete(wiped.data.toFile(), false);
        Tables next = TestTables.withPolicies(TestTables.threeLinksWithDescriptors(), TestTables.policy(false, 0));
        Path file = folder.resolve("next.tables");
        TableFile.write(next, file);
        List<LiveCall> calls;
        try (HeadroomClient operator = cluster.awaitFollower().connect("ctl")) {
            operator.operator().reload(file.toString());
            calls = operator.operator().calls(null, null);
        }
        Files.delete(file);

        wiped.start();
        assertThat(wiped.get("/ready")).startsWith("HTTP/1.1 503");
        cluster.awaitLeader();

        assertThat(wiped.hasLogged("copying the cluster's state")).isTrue();
        for (Node node : cluster.nodes) {
            try (HeadroomClient operator = node.connect("ctl")) {
                assertThat(operator.status().tables()).isEqualTo(TableStore.name(TableFile.fingerprint(next)));
                assertThat(operator.operator().calls(null, null)).isEqualTo(calls);
            }
        }
        cluster.await(
                "the new member to name the leader",
                () -> wiped.status().leader().equals(OptionalInt.of(cluster.awaitLeader().number)));
    }

    @Test
    @Order(9)
    void aLeaderWithoutAMajorityGivesTheFaultAndAFolderIsOnlyForAMember() throws Exception {
        Node leader = cluster.awaitLeader();
        SocketAddress address = UnixDomainSocketAddress.of(leader.socket);
        Requests requests = new Requests();
        cluster.nodes.stream().filter(node -> node.number != leader.number).forEach(Node::stop);

        try (SocketChannel old = SocketChannel.open(address)) {
            old.write(hex(FIRST_VERSION_HELLO));
            ByteBuffer both = ByteBuffer.allocate(Frames.MAX_BYTES)
                    .put(Requests.bytes(requests.hello("a", Frames.VERSION, 0, 0)))
                    .put(Requests.bytes(requests.admit(1, CallPath.of(EAST, SMALL), 0)));
            List<FaultDecoder> faults = sendAndShut(address, both.flip()).stream()
                    .map(ClusterTest::fault)
                    .toList();
            assertThat(faults).extracting(FaultDecoder::requestId).containsExactly(1L, 2L);
            assertThat(faults).extracting(FaultDecoder::code).containsOnly(FaultCode.NO_MAJORITY);
            assertThat(faults.get(0).message()).contains("without a majority", "start the other members");
            assertThat(readToEnd(old).stream().map(reply -> fault(reply).code()))
                    .containsExactly(FaultCode.NO_RESOURCE);
        }
        assertThat(leader.get("/ready")).startsWith("HTTP/1.1 503").contains("not with a majority");
        assertThat(leader.get("/metrics")).contains("headroom_cluster_leader -1.0");
        assertThat(eventsOf(leader, "a")).isEmpty();

        leader.stop();
        assertThatThrownBy(() -> leader.start(null))
                .isInstanceOf(BadInputException.class)
                .hasMessageContainingAll("folder of a cluster's member", "give --cluster");
    }

    private static HeadroomClient connect(SocketAddress address, String owner) throws IOException {
        return HeadroomClient.connect(Endpoint.of(address, owner).withTimeout(TestCluster.PATIENCE));
    }

    private static List<String> eventsOf(Node node, String owner) {
        List<String> events = new ArrayList<>();
        JournalReader.readHistory(node.data, change -> {
            if ((change.kind() == Change.Kind.ADMITTED || change.kind() == Change.Kind.RELEASED)
                    && change.owner().name().equals(owner)) {
                events.add(change.kind() + " " + change.callId());
            }
        });
        return events;
    }

    private static ByteBuffer hex(String digits) {
        return ByteBuffer.wrap(HexFormat.of().parseHex(digits.replace(" ", "")));
    }

    private static List<UnsafeBuffer> sendAndShut(SocketAddress address, ByteBuffer requests) throws IOException {
        try (SocketChannel channel = SocketChannel.open(address)) {
            channel.write(requests);
            return readToEnd(channel.shutdownOutput());
        }
    }

    private static List<UnsafeBuffer> readToEnd(SocketChannel channel) throws IOException {
        UnsafeBuffer all = new UnsafeBuffer(Channels.newInputStream(channel).readAllBytes());
        List<UnsafeBuffer> frames = new ArrayList<>();
        for (int at = 0; at < all.capacity(); at += Frames.length(all, at)) {
            frames.add(new UnsafeBuffer(all, at, Frames.length(all, at)));
        }
        return frames;
    }

    private static MessageHeaderDecoder header(UnsafeBuffer frame) {
        return new MessageHeaderDecoder().wrap(frame, Frames.HEADER_OFFSET);
    }

    private static FaultDecoder fault(UnsafeBuffer frame) {
        return new FaultDecoder().wrapAndApplyHeader(frame, Frames.HEADER_OFFSET, new MessageHeaderDecoder());
    }
}
