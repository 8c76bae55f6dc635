package dev.headroom.controller.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.headroom.controller.TestTables;
import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.client.CallSpec;
import dev.headroom.protocol.client.Decision;
import dev.headroom.protocol.client.Endpoint;
import dev.headroom.protocol.client.FaultException;
import dev.headroom.protocol.client.HeadroomClient;
import dev.headroom.protocol.client.LinkStatus;
import dev.headroom.protocol.client.LiveCall;
import dev.headroom.protocol.client.PipelinedClient;
import dev.headroom.protocol.client.ResyncResult;
import dev.headroom.protocol.table.TableFile;
import dev.headroom.protocol.table.Tables;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import org.agrona.CloseHelper;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Holds, resyncs, reloads, roles and reconnection, over real sockets. */
@Timeout(60)
class CallLifeTest {
    private static final CallSpec LARGE_EAST = CallSpec.of(List.of("east"), "large");
    private static final CallSpec SMALL_WEST = CallSpec.of(List.of("west"), "small");

    @TempDir
    Path folder;

    private ControllerServer server;
    private HeadroomClient client;
    private HeadroomClient operator;

    @BeforeEach
    void start() throws IOException {
        server = ControllerServer.start(TestTables.threeLinks(), folder, 0, 100);
        client = HeadroomClient.connect(server.address(), "switch-a");
        operator = HeadroomClient.connect(server.address(), "ctl");
    }

    @AfterEach
    void stop() {
        CloseHelper.closeAll(client, operator, server);
    }

    private void restart(Tables tables) throws IOException {
        server.close();
        server = ControllerServer.start(tables, folder, server.address().getPort(), 100);
    }

    private static Tables reordered() {
        Tables same = TestTables.threeLinks();
        return new Tables(
                same.classes(),
                List.of(
                        same.links().get(2),
                        new Tables.LinkEntry("north", 0),
                        same.links().get(0),
                        same.links().get(1)),
                same.tables());
    }

    private String file(Tables tables) {
        TableFile.write(tables, folder.resolve("next.tables"));
        return folder.resolve("next.tables").toString();
    }

    @Test
    void aHoldExpiresUnlessItIsConfirmed() throws IOException {
        client.hold(1, LARGE_EAST, Duration.ofMillis(30));
        client.hold(2, LARGE_EAST, Duration.ofSeconds(30));
        assertThat(client.confirm(2).outcome()).isEqualTo(Outcome.CONFIRMED);
        while (client.status().calls() > 1) {
            LockSupport.parkNanos(1_000_000);
        }

        assertThat(client.confirm(1).outcome()).isEqualTo(Outcome.UNKNOWN_CALL);
        assertThat(client.calls()).containsExactly(new LiveCall("", 2, LARGE_EAST, 0));
    }

    @Test
    void aResyncKeepsInstallsAndReleasesAndFencesTheOldProcessForGood() throws IOException {
        client.admit(1, LARGE_EAST);
        client.admit(2, SMALL_WEST);
        operator.admit(1, LARGE_EAST);
        try (HeadroomClient successor = HeadroomClient.connect(server.address(), "switch-a")) {
            ResyncResult result = successor.resync(
                    Map.of(1L, LARGE_EAST, 3L, LARGE_EAST, 4L, CallSpec.of(List.of("nowhere"), "small")));

            assertThat(result)
                    .isEqualTo(new ResyncResult(1, 1, 1, Map.of(4L, new Decision(Outcome.UNKNOWN_LINK, "nowhere"))));
            assertThat(operator.link("east"))
                    .extracting(LinkStatus::calls, LinkStatus::overLimit)
                    .containsExactly(3, true);
            assertThatThrownBy(() -> client.release(1))
                    .isInstanceOfSatisfying(
                            FaultException.class,
                            fault -> assertThat(fault.isFenced()).isTrue());
            restart(TestTables.threeLinks());
            assertThatThrownBy(() -> client.release(1)).isInstanceOf(FaultException.class);
            assertThat(successor.release(1).outcome()).isEqualTo(Outcome.RELEASED);
        }
    }

    @Test
    void aFencedClientCannotResyncItsWayBackIn() throws IOException {
        restart(TestTables.threeLinks());
        try (HeadroomClient successor = HeadroomClient.connect(server.address(), "switch-a")) {
            successor.resync(Map.of(7L, SMALL_WEST));

            assertThatThrownBy(() -> client.resync(Map.of())).isInstanceOf(FaultException.class);
            assertThatThrownBy(() -> client.release(7)).isInstanceOf(FaultException.class);
            assertThat(successor.calls()).hasSize(1);
        }
    }

    @Test
    void aCallDeclaredWithTooLongAPathKeepsItsReservation() throws IOException {
        client.admit(1, SMALL_WEST);

        assertThat(client.resync(Map.of(1L, CallSpec.of(Collections.nCopies(17, "west"), "small"))))
                .isEqualTo(new ResyncResult(0, 0, 0, Map.of(1L, new Decision(Outcome.BAD_PATH, null))));
    }

    @Test
    void aModifyWaitsForTheAnswerToItsAdmitSoThatARepeatIsTrue() throws IOException {
        try (PipelinedClient pipeline = PipelinedClient.connect(Endpoint.of(server.address(), "switch-b"))) {
            List<Outcome> answers = new ArrayList<>();
            pipeline.admit(1, LARGE_EAST.path(pipeline.directory()));
            pipeline.modify(1, SMALL_WEST.path(pipeline.directory()));
            pipeline.flush();
            while (operator.link("east").calls() + operator.link("west").calls() == 0) {
                LockSupport.parkNanos(1_000_000);
            }
            assertThat(operator.link("east").calls()).isEqualTo(1);

            while (pipeline.inFlight() > 0) {
                pipeline.poll((requestId, outcome, link) -> answers.add(outcome));
            }
            assertThat(answers).containsExactly(Outcome.ADMITTED, Outcome.MODIFIED);
        }
    }

    @Test
    void onlyAnOperatorReachesOtherOwnersCalls() throws IOException {
        client.admit(1, LARGE_EAST);
        client.admit(2, SMALL_WEST);
        client.admit(3, SMALL_WEST);

        assertThat(operator.release(1).outcome()).isEqualTo(Outcome.UNKNOWN_CALL);
        assertThatThrownBy(() -> client.operator().calls(null, null)).hasMessageContaining("operator role");
        assertThatThrownBy(() -> client.operator().drain("east", true)).hasMessageContaining("operator role");
        assertThatThrownBy(() -> client.operator().reload("x")).hasMessageContaining("operator role");
        assertThat(operator.operator().calls(null, "east")).containsExactly(new LiveCall("switch-a", 1, LARGE_EAST, 0));
        assertThat(operator.operator().release("switch-a", 2).outcome()).isEqualTo(Outcome.RELEASED);
        assertThat(operator.operator().releaseAll("switch-a", null)).isEqualTo(2);
    }

    @Test
    void aDrainedLinkRefusesNewCallsAlsoAfterARestart() throws IOException {
        client.admit(1, SMALL_WEST);
        operator.operator().drain("west", true);
        restart(reordered());

        assertThat(client.admit(2, SMALL_WEST)).isEqualTo(new Decision(Outcome.LINK_DRAINING, "west"));
        operator.operator().drain("west", false);
        assertThat(client.admit(2, SMALL_WEST).admitted()).isTrue();
    }

    @Test
    void aReloadKeepsCallsAndIdsAndRefusesTablesThatWouldOrphanOne() throws IOException {
        client.admit(1, LARGE_EAST);
        String before = client.status().tables();

        assertThatThrownBy(() -> operator.operator()
                        .reload(file(TestTables.oneLink("west", List.of("large"), TestTables.sum(5, 4)))))
                .hasMessageContainingAll("class \"large\" on link \"east\"", "old tables stay");
        assertThatThrownBy(
                        () -> operator.operator().reload(folder.resolve("lock").toString()))
                .hasMessageContaining("not a table file");
        assertThat(client.status().tables()).isEqualTo(before);
        assertThat(operator.operator().reload(file(reordered())).tables()).isNotEqualTo(before);
        assertThat(client.admit(2, List.of("north", "east"), "large").admitted())
                .isTrue();
        assertThat(client.link("east").calls()).isEqualTo(2);
    }

    @Test
    void aPipelinedClientRepeatsWhatIsUnansweredToARestartedController() throws IOException {
        try (PipelinedClient pipeline = PipelinedClient.connect(Endpoint.of(server.address(), "switch-b"))) {
            CallPath east = LARGE_EAST.path(pipeline.directory());
            List<String> answers = new ArrayList<>();
            pipeline.admit(1, east);
            pipeline.flush();
            restart(reordered());
            pipeline.admit(2, east);
            pipeline.admit(3, east);
            while (pipeline.inFlight() > 0) {
                pipeline.await((requestId, outcome, link) -> answers.add(
                        outcome.isRefusal() ? pipeline.directory().links().get(link) : "up"));
            }

            assertThat(answers).containsExactly("up", "up", "east");
            assertThat(operator.link("east").calls()).isEqualTo(2);
        }
    }

    @Test
    void aPipelinedClientLearnsTheNamesThatAReloadAdds() throws IOException {
        try (PipelinedClient pipeline = PipelinedClient.connect(Endpoint.of(server.address(), "switch-b"))) {
            operator.operator().reload(file(reordered()));

            pipeline.admit(1, pipeline.refreshDirectory().path(List.of("north"), "small"));
            pipeline.await((requestId, outcome, link) -> {});

            assertThat(operator.link("north").calls()).isEqualTo(1);
        }
    }
}
