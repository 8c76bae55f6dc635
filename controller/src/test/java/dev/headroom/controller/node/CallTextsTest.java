package dev.headroom.controller.node;

import static dev.headroom.controller.TestTables.EAST;
import static dev.headroom.controller.TestTables.SMALL;
import static org.assertj.core.api.Assertions.assertThat;

import dev.headroom.controller.Requests;
import dev.headroom.controller.TestTables;
import dev.headroom.controller.change.Change;
import dev.headroom.controller.change.ChangeWriter;
import dev.headroom.controller.change.LiveState;
import dev.headroom.controller.journal.Storage;
import dev.headroom.controller.service.TableSet;
import dev.headroom.protocol.CallId;
import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.sbe.FaultCode;
import dev.headroom.protocol.sbe.FaultDecoder;
import dev.headroom.protocol.sbe.ReleasedDecoder;
import dev.headroom.protocol.wire.Frames;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Function;
import org.agrona.DirectBuffer;
import org.agrona.concurrent.UnsafeBuffer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CallTextsTest {
    private static final CallPath PATH = CallPath.of(EAST, SMALL);
    private static final String TEXT = "a@b";
    private static final long NUMBER = CallId.of(TEXT).number();

    @TempDir
    Path folder;

    private TestNode open() {
        return new TestNode(
                TableSet.of(TestTables.oneLink("east", List.of("small"), TestTables.sum(1_000_000, 1))),
                new Storage(folder, false, 65_536, 0, false),
                20_000,
                new TestClocks(1000));
    }

    private static Outcome send(TestNode node, long session, String text, Function<Requests, DirectBuffer> request) {
        return node.send(session, request.apply(node.requests.about(text))).outcome();
    }

    /** Two texts with the same number cannot be found, but a text and a number meet the same check. */
    @ParameterizedTest
    @CsvSource({"a@b, ''", "'', a@b"})
    void aCallIsNotTakenForAnotherThatHasItsNumber(String up, String other) {
        try (TestNode node = open()) {
            long owner = node.connect("switch-a");
            send(node, owner, up, to -> to.admit(NUMBER, PATH, 1000));
            node.send(owner, node.requests.beginResync());

            assertThat(List.of(
                            send(node, owner, other, to -> to.admit(NUMBER, PATH, 1000)),
                            send(node, owner, other, to -> to.declare(NUMBER, PATH))))
                    .containsOnly(Outcome.ID_IN_USE);
            assertThat(List.of(
                            send(node, owner, other, to -> to.modify(NUMBER, PATH)),
                            send(node, owner, other, to -> to.confirm(NUMBER)),
                            send(node, owner, other, to -> to.renew(NUMBER)),
                            send(node, owner, other, to -> to.releaseOther(0, NUMBER)),
                            send(node, owner, other, to -> to.release(NUMBER))))
                    .containsOnly(Outcome.UNKNOWN_CALL);
            assertThat(send(node, owner, up, to -> to.release(NUMBER))).isEqualTo(Outcome.RELEASED);
            assertThat(send(node, owner, other, to -> to.admit(NUMBER, PATH, 0)))
                    .isEqualTo(Outcome.ADMITTED);
            assertThat(node.engine().call(0, NUMBER).text()).isEqualTo(other);
        }
    }

    @Test
    void aTextEndsWithItsCallAndLeavesOtherOwnersAlone() {
        try (TestNode node = open()) {
            long proxy = node.connect("proxy");
            long card = node.connect("card");
            send(node, proxy, TEXT, to -> to.admit(0, PATH, 0));
            assertThat(send(node, card, "", to -> to.admit(NUMBER, PATH, 0))).isEqualTo(Outcome.ADMITTED);
            assertThat(node.engine().counts().withText(0)).isOne();
            assertThat(node.engine().counts().withText(1)).isZero();

            send(node, proxy, TEXT, to -> to.release(0));
            assertThat(node.engine().counts().withText(0)).isZero();
            // The next call takes the place that the text had.
            send(node, card, "", to -> to.admit(7, PATH, 0));
            send(node, card, "b@c", to -> to.admit(0, PATH, 0));

            assertThat(node.engine().call(1, 7).text()).isEmpty();
            assertThat(node.engine().counts().texts().bytes()).isEqualTo("b@c".length());
        }
    }

    @Test
    void aTextThatIsTooLongOrNotUtf8GetsAFault() {
        try (TestNode node = open()) {
            long owner = node.connect("a");
            for (byte[] text : List.of(new byte[256], new byte[] {'a', (byte) 0xFF})) {
                assertThat(node.send(owner, node.requests.about(text).admit(1, PATH, 0))
                                .reply(new FaultDecoder())
                                .code())
                        .isEqualTo(FaultCode.BAD_VALUE);
            }
            assertThat(node.engine().liveCalls()).isZero();
        }
    }

    @Test
    void aCallThatIsDeclaredWithTooManyHopsKeepsItsReservation() {
        try (TestNode node = open()) {
            long owner = node.connect("a");
            send(node, owner, TEXT, to -> to.admit(0, PATH, 0));
            node.send(owner, node.requests.beginResync());
            String declare = "73000000 1600 0c00 5248 0200 0100000000000000 0000000000000000 ffff00000000 0400 1100"
                    + "00000000".repeat(17) + "2d00 0000 0300 614062";

            assertThat(node.send(owner, new UnsafeBuffer(HexFormat.of().parseHex(declare.replace(" ", ""))))
                            .outcome())
                    .isEqualTo(Outcome.BAD_PATH);
            assertThat(node.send(owner, node.requests.endResync(0))
                            .reply(new ReleasedDecoder())
                            .calls())
                    .isZero();
        }
    }

    @Test
    void textsPastTheirRoomRefuseCallsAndCostTheFullestOtherOwnerItsNotices() {
        try (TestNode node = open()) {
            long operator = node.connect("switch-a");
            long other = node.connect("b");
            int room = Limits.MEAN_CALL_TEXT_BYTES * node.engine().maxCalls() / 250;
            for (long owner : List.of(other, other, operator)) {
                for (int call = 0; call < room; call++) {
                    assertThat(send(node, owner, "%0249d@".formatted(call), to -> to.admit(0, PATH, 0)))
                            .isEqualTo(Outcome.ADMITTED);
                    node.takeTurn();
                }
                assertThat(send(node, owner, TEXT, to -> to.admit(0, PATH, 0))).isEqualTo(Outcome.CALL_TABLE_FULL);
                assertThat(node.admit(owner, 1, PATH, 0)).isEqualTo(Outcome.ADMITTED);
                assertThat(node.mustResync("b")).isFalse();
                for (long cursor = 0; node.engine().liveCalls() > 0; node.takeTurn()) {
                    cursor = node.send(operator, node.requests.releaseCalls(cursor, Frames.ANY, Frames.ANY))
                            .reply(new ReleasedDecoder())
                            .cursor();
                }
            }

            assertThat(node.mustResync("b")).isTrue();
            assertThat(node.service.notices()).isEqualTo(room + 1);
        }
    }

    @Test
    void theRoomThatTheJournalHoldsBackCoversTheTexts() {
        String text = "é".repeat(127);
        try (TestNode node = open()) {
            long owner = node.connect("switch-a");
            for (String end : List.of("a", "b", "c")) {
                send(node, owner, text + end, to -> to.admit(0, PATH, 60_000));
            }
            send(node, owner, text + "c", to -> to.releaseOther(0, 0));
            LiveState state = node.service.durableState();
            long added = written(out -> out.about(text + "a").call(Change.Kind.CONFIRMED, 0, 1))
                    - written(out -> out.call(Change.Kind.CONFIRMED, 0, 1));

            assertThat(state.endingTextBytes())
                    .as("to confirm and end two calls")
                    .isEqualTo(4 * added);
            assertThat(written(out -> state.restateCalls(0, out))).isBetween(3 * added, state.callBytes());
        }
    }

    private static long written(Consumer<ChangeWriter> records) {
        AtomicLong bytes = new AtomicLong();
        records.accept(new ChangeWriter((record, length) -> bytes.addAndGet(length)));
        return bytes.get();
    }
}
