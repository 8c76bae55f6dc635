package dev.headroom.controller.service;

import static dev.headroom.controller.TestTables.EAST;
import static dev.headroom.controller.TestTables.SMALL;
import static dev.headroom.controller.TestTables.at;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import dev.headroom.controller.Outputs;
import dev.headroom.controller.Requests;
import dev.headroom.controller.TestTables;
import dev.headroom.controller.engine.Engine;
import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.Reason;
import dev.headroom.protocol.sbe.FaultCode;
import dev.headroom.protocol.sbe.FaultDecoder;
import dev.headroom.protocol.sbe.NoticesDecoder;
import dev.headroom.protocol.sbe.WelcomeDecoder;
import dev.headroom.protocol.table.Tables;
import dev.headroom.protocol.wire.Frames;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.agrona.DirectBuffer;
import org.agrona.concurrent.UnsafeBuffer;
import org.junit.jupiter.api.Test;

class NoticesTest {
    private static final CallPath PATH = CallPath.of(EAST, SMALL);

    private final Requests requests = new Requests();
    private final Twins twins = new Twins(TableSet.of(TestTables.threeLinks()), 16, change -> {});
    private long lastSession = -1;
    private long now = 1;

    private long connect(String owner, int version) {
        twins.service.open(++lastSession, null);
        twins.request(lastSession, requests.hello(owner, version, 0, 0));
        return lastSession;
    }

    private void letExpire(long session, int calls) {
        for (int call = 0; call < calls; call++) {
            twins.request(session, requests.admit(call, PATH, 1));
            twins.service.time(++now);
        }
    }

    private NoticesDecoder firstPage(long session) {
        return twins.request(session, requests.getNotices(0, false)).reply(new NoticesDecoder());
    }

    private void restart() {
        twins.restart(twins.service.tables(), now);
        lastSession = -1;
    }

    @Test
    void pastItsBoundAnOwnerMustResyncAlsoAfterARestart() {
        letExpire(connect("a", 2), Limits.MAX_OWNER_NOTICES);
        assertThat(firstPage(lastSession).mustResync()).isZero();
        letExpire(lastSession, 1);
        restart();

        connect("a", 2);
        assertThat(twins.outputs.reply(new WelcomeDecoder()).mustResync()).isOne();
        assertThat(firstPage(lastSession).entries().next().number()).isEqualTo(Limits.MAX_OWNER_NOTICES + 1);
        twins.request(lastSession, requests.beginResync());
        restart();
        assertThat(firstPage(connect("a", 2)).mustResync()).isZero();
    }

    @Test
    void aFullPoolCostsOnlyTheOtherOwnerWithTheMost() {
        long[] sessions = IntStream.range(0, 5)
                .mapToLong(owner -> connect("owner-" + owner, 2))
                .toArray();
        int[] notices = {12_000, 14_000, 12_000, 12_000, 16_000};
        IntStream.range(0, sessions.length).forEach(owner -> letExpire(sessions[owner], notices[owner]));

        assertThat(Arrays.stream(sessions).map(session -> firstPage(session).mustResync()))
                .containsExactly(0L, 1L, 0L, 0L, 0L);
        assertThat(twins.service.notices()).isEqualTo(52_000);
    }

    @Test
    void anOwnerThatTakesOverANumberInheritsNoNotice() {
        letExpire(connect("first", 2), 3);
        twins.service.close(lastSession);
        for (int owner = 0; owner < Limits.MAX_OWNERS; owner++) {
            twins.service.close(connect("passer-" + owner, 2));
        }
        assertThat(twins.service.notices()).isZero();

        restart();

        assertThat(firstPage(connect("passer-" + (Limits.MAX_OWNERS - 1), 2)).last())
                .isZero();
    }

    @Test
    void aVersionOneSessionCannotSubscribe() {
        assertThat(twins.request(connect("a", 1), requests.getNotices(0, true))
                        .reply(new FaultDecoder())
                        .code())
                .isEqualTo(FaultCode.UNKNOWN_MESSAGE);
    }

    @Test
    void displacingAndTellingAllocateNothing() {
        ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        Outputs outputs = new Outputs();
        Tables tables = TestTables.withPolicies(TestTables.threeLinks(), TestTables.policy(false, 1));
        Service service = new Rebuilder(Engine.withoutTables(64), tables.directory())
                .finish(TableSet.of(tables), 1, Set.of(), outputs, outputs);
        service.open(0, null);
        Consumer<DirectBuffer> send = frame -> service.request(0, frame, 0, Frames.length(frame, 0));
        send.accept(requests.hello("a", 2, 0, 0));
        send.accept(requests.getNotices(0, true));
        IntStream.range(10, 19).forEach(call -> send.accept(requests.admit(call, PATH, 0)));
        CallPath weak = at(7, CallPath.of(EAST, SMALL));
        weak.terms().leaseMillis(1000);
        UnsafeBuffer[] frames = Stream.<Supplier<DirectBuffer>>of(
                        () -> requests.admit(1, weak, 0),
                        requests::renewAll,
                        () -> requests.admit(2, at(0, CallPath.of(EAST, SMALL)), 0),
                        () -> requests.release(2))
                .map(frame -> new UnsafeBuffer(Requests.bytes(frame.get())))
                .toArray(UnsafeBuffer[]::new);

        // Loading a class, or asking for a method to be compiled, allocates once. So some round must allocate nothing.
        long allocated = -1;
        for (int round = 0; round < 8 && allocated != 0; round++) {
            long before = threads.getCurrentThreadAllocatedBytes();
            for (int turn = 0; turn < 20_000; turn++) {
                outputs.clear();
                for (UnsafeBuffer frame : frames) {
                    send.accept(frame);
                }
                service.time(++now);
                service.step();
            }
            allocated = threads.getCurrentThreadAllocatedBytes() - before;
        }

        assertThat(allocated).isZero();
        assertThat(service.endings(Reason.PREEMPTED)).isEqualTo(now - 1);
    }
}
