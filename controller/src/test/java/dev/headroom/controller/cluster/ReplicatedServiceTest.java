package dev.headroom.controller.cluster;

import static dev.headroom.controller.TestTables.EAST;
import static dev.headroom.controller.TestTables.LARGE;
import static dev.headroom.controller.TestTables.SMALL;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.headroom.controller.Requests;
import dev.headroom.controller.TestTables;
import dev.headroom.controller.engine.Engine;
import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.sbe.WelcomeDecoder;
import dev.headroom.protocol.table.TableFile;
import dev.headroom.protocol.table.Tables;
import dev.headroom.protocol.wire.Frames;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.agrona.concurrent.UnsafeBuffer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class ReplicatedServiceTest {
    private static final CallPath SMALL_EAST = CallPath.of(EAST, SMALL);
    private static final CallPath LARGE_EAST = CallPath.of(EAST, LARGE);

    /** East holds one large call, where it held two. */
    private static final Tables SMALLER =
            TestTables.oneLink("east", List.of("small", "large"), TestTables.sum(4, 1, 4));

    private final MockLog log = new MockLog();
    private final MockReplica replica = log.replica;
    private final MockMember first = new MockMember(0, log);
    private final MockMember second = new MockMember(1, log);
    private final Requests requests = new Requests();

    @BeforeEach
    void found() {
        first.offer(0).commit();
    }

    @AfterEach
    void theTwinEndsInTheSameState() {
        log.restoreTwin();
    }

    private Engine engine() {
        return replica.service().engine();
    }

    private MockReplica.Wanted latestWanted() {
        return replica.wanted.get(replica.wanted.size() - 1);
    }

    /** An operator on the first member has asked for a reload, and sent two large calls behind it. */
    private long beginReload() {
        long session = first.connect("ctl");
        first.request(session, requests.reload("next"))
                .request(session, requests.admit(1, LARGE_EAST, 0))
                .request(session, requests.admit(2, LARGE_EAST, 0))
                .commit();
        log.restoreTwin();
        return session;
    }

    private static CallPath leased(long millis) {
        CallPath path = CallPath.of(EAST, SMALL);
        path.terms().leaseMillis(millis);
        return path;
    }

    /** What the member sends now, kept from the log. */
    private List<byte[]> intercept(MockMember member) {
        List<byte[]> sent = new ArrayList<>();
        member.outbound.seal();
        member.outbound.send(message -> sent.add(MockMember.bytes(message)), replica.state.streamOf(member.number));
        return sent;
    }

    @Test
    void aMessageCountsOnceAndOnlyInItsTurn() {
        long session = second.connect("a");
        byte[] hello = intercept(second).get(0);
        byte[] admit = intercept(second.request(session, requests.admit(1, SMALL_EAST, 0)))
                .get(0);
        byte[] release = intercept(second.request(session, requests.release(1))).get(0);

        assertThat(List.of(admit, hello, hello, release, admit, release, admit, hello).stream()
                        .map(log::append))
                .containsExactly(false, true, false, false, true, true, false, false);
        assertThat(replica.textsTo(session)).containsExactly("welcome", "ADMITTED", "RELEASED");
        assertThat(engine().liveCalls()).isZero();
    }

    @Test
    void aNewStreamEndsItsMembersSessionsAndTheOldStreamNeverComesBack() {
        long bystander = first.connect("b");
        first.commit();
        long session = second.connect("a");
        byte[] hello = intercept(second).get(0);
        log.append(hello);
        byte[] late = intercept(second.request(session, requests.admit(1, SMALL_EAST, 0)))
                .get(0);

        second.startOver();
        second.connect("a");
        second.commit();

        assertThat(List.of(log.append(hello), log.append(late))).containsOnly(false);
        assertThat(replica.service().isReady(session)).isFalse();
        assertThat(replica.service().isReady(bystander)).isTrue();
        assertThat(engine().liveCalls()).isZero();
    }

    @Test
    void aRequestThatIsRepeatedOnAnotherMemberIsNotUndoneByTheLateOriginal() {
        long old = first.open();
        first.request(old, requests.hello("a", Frames.VERSION, 77, 0)).commit();
        first.request(old, requests.admit(1, SMALL_EAST, 0));

        long moved = second.open();
        second.request(moved, requests.hello("a", Frames.VERSION, 77, 0))
                .request(moved, requests.admit(1, SMALL_EAST, 0))
                .request(moved, requests.release(1))
                .commit();
        first.commit();

        assertThat(replica.outputs.dismissed).containsExactly(old);
        assertThat(replica.textsTo(old)).containsExactly("welcome");
        assertThat(engine().liveCalls()).isZero();
    }

    @Test
    void requestsBehindAReloadWaitForItAndOtherSessionsDoNot() {
        long session = beginReload();
        long other = second.connect("ctl");
        second.request(other, requests.ask(LARGE_EAST))
                .request(other, requests.reload("another"))
                .commit();
        assertThat(replica.textsTo(session)).containsExactly("welcome");
        assertThat(replica.textsTo(other)).containsExactly("welcome", "FITS", "another reload is under way; try again");

        first.sendTables(latestWanted(), SMALLER).commit();

        assertThat(replica.textsTo(session)).containsExactly("welcome", "status", "ADMITTED", "NO_CELL_RATE");
        assertThat(replica.answered).containsExactly(session, session, session);
        assertThat(replica.service().tables().fingerprint()).isEqualTo(TableFile.fingerprint(SMALLER));
    }

    @Test
    void aReloadBehindAReloadIsAskedOfItsOwnMember() {
        long session = beginReload();
        first.request(session, requests.reload("last"))
                .request(session, requests.admit(3, LARGE_EAST, 0))
                .commit();

        // The first one ends in a message of another member's.
        log.pass(60_000);
        log.wallMillis++;
        second.connect("a");
        second.commit();
        assertThat(latestWanted().member()).isEqualTo(first.number);
        first.sendTables(latestWanted(), SMALLER).commit();

        assertThat(replica.textsTo(session)).hasSize(6).endsWith("ADMITTED", "ADMITTED", "status", "NO_CELL_RATE");
    }

    @Test
    void aReloadIsRefusedOnceItsMemberHasBeenSilentForAMinute() {
        long session = beginReload();
        log.pass(59_000);
        first.outbound.addParts(new UnsafeBuffer(TableFile.encode(SMALLER)));
        first.commit();
        log.pass(59_000);
        assertThat(replica.service().isReloading()).isTrue();

        log.pass(2000);
        first.endTables(latestWanted()).commit();

        assertThat(replica.textsTo(session))
                .containsExactly(
                        "welcome", "member 0 has not sent the tables in time; try again", "ADMITTED", "ADMITTED");
        assertThat(replica.service().tables().fingerprint()).isEqualTo(TableFile.fingerprint(MockMember.TABLES));
    }

    @Test
    void tablesThatComeTooLateAnswerNoLaterReload() {
        long session = beginReload();
        MockReplica.Wanted late = latestWanted();
        log.pass(61_000);
        first.request(session, requests.reload("last")).commit();

        first.sendTables(late, SMALLER).failTables(late).commit();
        assertThat(replica.service().isReloading()).isTrue();
        first.sendTables(latestWanted(), MockMember.TABLES).commit();

        assertThat(replica.textsTo(session)).endsWith("status");
        assertThat(replica.service().tables().file()).isEqualTo("last");
    }

    @Test
    void aReloadEndsWithItsMembersStreamAndLeavesNoPartsBehind() {
        long session = beginReload();
        first.outbound.addParts(new UnsafeBuffer(new byte[100]));
        first.commit();

        first.startOver();
        long next = first.connect("ctl");
        first.commit();
        assertThat(replica.outputs.reloads).singleElement().asString().contains("member 0 has lost touch");
        first.request(next, requests.reload("next")).commit();
        first.sendTables(latestWanted(), SMALLER).commit();

        assertThat(replica.textsTo(session)).containsExactly("welcome");
        assertThat(replica.textsTo(next)).containsExactly("welcome", "status");
        assertThat(engine().liveCalls()).isZero();
    }

    @Test
    void aReloadOutlivesItsClientAndWhatWaitedBehindItDoesNot() {
        first.close(beginReload()).commit();
        first.sendTables(latestWanted(), SMALLER).commit();

        assertThat(replica.outputs.reloads).containsExactly("reloaded");
        assertThat(engine().liveCalls()).isZero();
    }

    @Test
    void tablesThatCannotBeReadOrDecodedAreRefused() {
        long session = beginReload();
        first.failTables(latestWanted())
                .request(session, requests.reload("noise"))
                .commit();
        first.outbound.addParts(new UnsafeBuffer(new byte[100]));
        first.endTables(latestWanted()).commit();

        assertThat(replica.textsTo(session)).hasSize(5).startsWith("welcome", "cannot read next", "ADMITTED");
        assertThat(replica.textsTo(session).get(4)).contains("noise");
        assertThat(replica.service().isReloading()).isFalse();
    }

    @Test
    void eachMemberNamesTheOperatorsAmongItsOwnClients() {
        second.outbound = new Outbound(second.number, Set.of("admin"));
        long here = first.connect("ctl");
        long there = second.connect("ctl");
        second.request(there, requests.drain(EAST, true)).commit();
        assertThat(engine().isDraining(EAST)).isFalse();

        first.request(here, requests.drain(EAST, true)).commit();
        assertThat(engine().isDraining(EAST)).isTrue();
    }

    @Test
    void aSeedReplacesAClusterThatHasHadNoCallAndEndsItsStreams() {
        long origin = replica.state.origin();
        long session = first.connect("a");
        first.commit();
        byte[] late = intercept(first.request(session, requests.admit(9, SMALL_EAST, 0)))
                .get(0);

        second.offer(5, 1, 2).commit();

        assertThat(log.append(late)).isFalse();
        assertThat(List.of(replica.state.seed(), replica.state.origin())).containsExactly(5L, origin);
        assertThat(engine().liveCalls()).isEqualTo(2);

        first.startOver();
        long again = first.connect("seeded");
        first.request(again, requests.release(1)).commit();
        assertThat(replica.textsTo(again)).containsExactly("welcome", "RELEASED");
    }

    @Test
    void aStreamThatASeedHasEndedDoesNotBeginAgain() {
        first.startOver();
        first.connect("a");
        log.append(intercept(first).get(0));
        second.offer(5, 1).commit();

        first.outbound.rewind();

        assertThat(intercept(first).stream().filter(log::append)).isEmpty();
    }

    @Test
    void aSeedWithoutCallsGivesWayToOneWithThem() {
        second.offer(5).commit();
        new MockMember(2, log).offer(7, 3).commit();

        assertThat(replica.state.seed()).isEqualTo(7);
        assertThat(engine().liveCalls()).isOne();
    }

    @Test
    void aSeedIsRefusedOnceTheClusterHasHadACallEvenIfThatHasEnded() {
        long session = first.connect("a");
        first.request(session, requests.admit(9, SMALL_EAST, 0))
                .request(session, requests.release(9))
                .commit();
        log.restoreTwin();

        second.offer(5, 1, 2).commit();

        assertThat(replica.state.seed()).isZero();
        assertThat(engine().liveCalls()).isZero();
        assertThat(replica.service().isReady(session)).isTrue();
    }

    @Test
    void aSeedIsReplacedByNeitherAnotherSeedNorAnEmptyOffer() {
        second.offer(5, 1, 2).commit();
        new MockMember(2, log).offer(7, 3).commit();
        new MockMember(3, log).offer(0).commit();

        assertThat(replica.state.seed()).isEqualTo(5);
        assertThat(engine().liveCalls()).isEqualTo(2);
    }

    @Test
    void aHoldKeepsItsLengthWhenTheLeadersClockGoesBack() {
        first.request(first.connect("a"), requests.admit(1, SMALL_EAST, 10_000)).commit();
        log.pass(4000);
        log.wallMillis -= 500_000;
        log.tick();
        log.pass(3000);
        log.restoreTwin();
        log.wallMillis -= 70_000;
        log.elect();

        log.pass(2900);
        assertThat(engine().liveCalls()).isOne();
        log.pass(200);
        assertThat(engine().liveCalls()).isZero();
    }

    @Test
    void anElectionStartsLeasesAnewAndNotHolds() {
        long session = first.connect("a");
        first.request(session, requests.admit(1, leased(10_000), 0))
                .request(session, requests.admit(2, LARGE_EAST, 10_000))
                .commit();
        log.pass(9000);

        log.wallMillis += 30_000;
        log.elect();
        log.restoreTwin();
        log.pass(9900);
        assertThat(List.of(engine().link(EAST).calls(SMALL), engine().link(EAST).calls(LARGE)))
                .containsExactly(1, 0);

        log.pass(200);
        assertThat(engine().liveCalls()).isZero();
    }

    @Test
    void afterAMemberReportsALossEachOwnerMustResync() {
        first.connect("a");
        first.commit();
        assertThat(replica.outputs.reply(new WelcomeDecoder()).mustResync()).isZero();

        second.outbound.add(Message.Input.LOSS, 0, "");
        second.commit();
        log.restoreTwin();
        second.connect("a");
        second.commit();

        assertThat(replica.outputs.reply(new WelcomeDecoder()).mustResync()).isOne();
    }

    @Test
    void aLaterFormatIsRefusedWithTheCure() {
        byte[] message = intercept(second.offer(0)).get(0);
        message[0] = 2;
        byte[] snapshot = replica.snapshot();
        snapshot[Integer.BYTES - 1] = 2;

        assertThatThrownBy(() -> log.append(message))
                .isInstanceOf(BadInputException.class)
                .hasMessageContainingAll("log has format 2", "upgrade this member");
        assertThatThrownBy(() -> new MockReplica(snapshot))
                .isInstanceOf(BadInputException.class)
                .hasMessageContainingAll("snapshot has format 2", "upgrade this member");
    }
}
