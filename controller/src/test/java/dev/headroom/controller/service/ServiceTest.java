package dev.headroom.controller.service;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headroom.controller.Requests;
import dev.headroom.controller.TestTables;
import dev.headroom.controller.change.JournalSpace;
import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.sbe.FaultCode;
import dev.headroom.protocol.sbe.FaultDecoder;
import dev.headroom.protocol.sbe.LinkStateDecoder;
import dev.headroom.protocol.sbe.NameKind;
import dev.headroom.protocol.sbe.NamesDecoder;
import dev.headroom.protocol.sbe.ReleasedDecoder;
import dev.headroom.protocol.sbe.WelcomeDecoder;
import dev.headroom.protocol.table.Tables;
import dev.headroom.protocol.wire.Frames;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.agrona.DirectBuffer;
import org.junit.jupiter.api.Test;

class ServiceTest {
    private static final long OPERATOR = 0;
    private static final CallPath EAST = CallPath.of(TestTables.EAST, TestTables.SMALL);

    private final Requests requests = new Requests();
    private Twins twins;
    private long lastSession = -1;

    private void start(Tables tables) {
        twins = new Twins(TableSet.of(tables), 10_000, change -> {});
        connect("owner-0", 0);
    }

    private WelcomeDecoder connect(String owner, long epoch) {
        lastSession++;
        twins.give(service -> service.open(lastSession, null));
        return twins.request(lastSession, requests.hello(owner, Frames.VERSION, 0, epoch))
                .reply(new WelcomeDecoder());
    }

    private void comeAndGo(int owners) {
        for (int owner = 0; owner < owners; owner++) {
            connect("passer-" + lastSession, 0);
            twins.service.close(lastSession);
        }
    }

    private Map<String, Integer> ownerIds() {
        Map<String, Integer> ids = new HashMap<>();
        for (int first = 0, before = -1; first > before; ) {
            before = first;
            for (NamesDecoder.EntriesDecoder entry : twins.request(OPERATOR, requests.getNames(NameKind.OWNER, first))
                    .reply(new NamesDecoder())
                    .entries()) {
                assertThat(entry.id()).isEqualTo(first++);
                ids.put(entry.name(), entry.id());
            }
        }
        return ids;
    }

    private FaultCode fault(DirectBuffer request) {
        return twins.request(OPERATOR, request).reply(new FaultDecoder()).code();
    }

    @Test
    void theIdOfAForgottenOwnerIsRefusedAlsoAfterARestart() {
        start(TestTables.threeLinks());
        comeAndGo(Limits.MAX_OWNERS - 1);
        int stale = ownerIds().get("passer-0");
        connect("newcomer", 0);
        twins.request(lastSession, requests.admit(7, EAST, 0));

        assertThat(fault(requests.releaseOther(stale, 7))).isEqualTo(FaultCode.BAD_OWNER);
        twins.restart(twins.service.tables(), 1);
        lastSession = -1;
        connect("owner-0", 0);
        assertThat(fault(requests.releaseCalls(0, stale, Frames.ANY))).isEqualTo(FaultCode.BAD_OWNER);
        assertThat(fault(requests.getCalls(0, stale, Frames.ANY))).isEqualTo(FaultCode.BAD_OWNER);
        assertThat(ownerIds()).doesNotContainKey("passer-0").containsEntry("newcomer", Limits.MAX_OWNERS);
        assertThat(twins.request(OPERATOR, requests.releaseOther(Limits.MAX_OWNERS, 7))
                        .outcome())
                .isEqualTo(Outcome.RELEASED);
    }

    @Test
    void anIdThatHasComeRoundIsTakenOnlyFromASessionThatHasFetchedItsNewName() {
        start(TestTables.threeLinks());
        comeAndGo(1);
        int id = ownerIds().get("passer-0");
        comeAndGo(Frames.OWNER_IDS - 2);
        connect("newcomer", 0);
        twins.request(lastSession, requests.admit(7, EAST, 0));

        assertThat(fault(requests.releaseOther(id, 7))).isEqualTo(FaultCode.BAD_OWNER);
        assertThat(ownerIds()).containsEntry("newcomer", id).containsEntry("owner-0", 0);
        assertThat(twins.request(OPERATOR, requests.releaseOther(id, 7)).outcome())
                .isEqualTo(Outcome.RELEASED);
    }

    @Test
    void anEpochThatWasNeverGivenOutMeansThatTheOwnerMustResync() {
        start(TestTables.threeLinks());
        assertThat(connect("a", 0).mustResync()).isZero();

        WelcomeDecoder told = connect("a", 5);
        assertThat(List.of(told.epoch(), (long) told.mustResync())).containsExactly(6L, 1L);
        assertThat(connect("a", 1).mustResync()).as("not fenced, and told too").isOne();
        assertThat(connect("unknown", 1).epoch())
                .as("version 1 tells by the epoch")
                .isEqualTo(2);
        twins.request(lastSession - 1, requests.beginResync());
        assertThat(connect("a", 7).mustResync()).isZero();
    }

    @Test
    void aFullDiskStillTakesUnchangedAndLighterCalls() {
        start(TestTables.threeLinks());
        CallPath large = CallPath.of(TestTables.EAST, TestTables.LARGE);
        twins.request(OPERATOR, requests.admit(1, large, 0));
        twins.service.space(JournalSpace.SCARCE);
        twins.request(OPERATOR, requests.beginResync());

        assertThat(twins.request(OPERATOR, requests.declare(1, large)).outcome())
                .isEqualTo(Outcome.ALREADY_ADMITTED);
        assertThat(twins.request(OPERATOR, requests.declare(2, large)).outcome())
                .isEqualTo(Outcome.DISK_FULL);
        assertThat(twins.request(OPERATOR, requests.modify(1, EAST)).outcome()).isEqualTo(Outcome.MODIFIED);
        assertThat(twins.request(OPERATOR, requests.modify(1, large)).outcome()).isEqualTo(Outcome.DISK_FULL);
        assertThat(twins.request(OPERATOR, requests.endResync(0))
                        .reply(new ReleasedDecoder())
                        .calls())
                .isZero();
    }

    @Test
    void theStateOfALinkOfManyClassesIsWorkedOutBetweenOtherRequests() {
        List<String> classes = IntStream.range(0, Limits.MAX_LINK_CLASSES)
                .mapToObj(each -> "c" + each)
                .toList();
        start(TestTables.oneLink(
                "east",
                classes,
                TestTables.sum(1000, LongStream.rangeClosed(1, classes.size()).toArray())));
        connect("other", 0);

        twins.request(OPERATOR, requests.getLink(0));
        int steps = 0;
        for (; !twins.service.isReady(OPERATOR); steps++) {
            assertThat(twins.request(lastSession, requests.ask(EAST)).outcome()).isEqualTo(Outcome.FITS);
            twins.give(Service::step);
        }

        assertThat(steps).as("one class at a time").isEqualTo(classes.size() - 1);
        for (LinkStateDecoder.ClassesDecoder each :
                twins.outputs.reply(new LinkStateDecoder()).classes()) {
            assertThat(each.room()).isEqualTo(1000 / (each.trafficClass() + 1));
        }
    }

    @Test
    void aHoldThatHasRunOutCannotBeConfirmedWhileOthersExpireBeforeIt() {
        start(TestTables.oneLink("east", List.of("small"), TestTables.sum(10_000, 1)));
        IntStream.range(0, 5000).forEach(id -> twins.request(OPERATOR, requests.admit(id, EAST, 10)));

        twins.give(service -> service.time(11));

        assertThat(twins.service.engine().liveCalls()).isBetween(4000, 4999);
        assertThat(twins.request(OPERATOR, requests.confirm(4999)).outcome()).isEqualTo(Outcome.UNKNOWN_CALL);
    }
}
