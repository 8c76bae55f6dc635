package dev.headroom.controller.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.agrona.DirectBuffer;
import org.agrona.concurrent.UnsafeBuffer;
import org.junit.jupiter.api.Test;

class OutboundTest {
    private static List<DirectBuffer> send(Outbound outbound) {
        List<DirectBuffer> sent = new ArrayList<>();
        outbound.seal();
        outbound.send(message -> sent.add(new UnsafeBuffer(MockMember.bytes(message))), 42);
        return sent;
    }

    private static List<Message.Input> kinds(DirectBuffer message) {
        List<Message.Input> kinds = new ArrayList<>();
        for (int at = Message.HEADER_BYTES;
                at < message.capacity();
                at += Message.INPUT_HEADER_BYTES + Message.length(message, at)) {
            kinds.add(Message.kind(message, at));
        }
        return kinds;
    }

    @Test
    void aTurnsInputsShareAMessageAndOnlyTheFirstNamesTheOperators() {
        Outbound outbound = new Outbound(4, Set.of("ctl"));
        outbound.add(Message.Input.OPEN, 1, "");
        outbound.add(Message.Input.CLOSE, 1, "");
        outbound.seal();
        outbound.add(Message.Input.OPEN, 2, "");

        List<DirectBuffer> sent = send(outbound);

        assertThat(sent.stream().map(OutboundTest::kinds))
                .containsExactly(
                        List.of(Message.Input.OPERATOR, Message.Input.OPEN, Message.Input.CLOSE),
                        List.of(Message.Input.OPEN));
        DirectBuffer first = sent.get(0);
        assertThat(List.of(
                        (long) Message.member(first),
                        Message.stream(first),
                        Message.sequence(first),
                        Message.word(first)))
                .containsExactly(4L, outbound.stream, 1L, 42L);
    }

    @Test
    void operatorsThatFillSeveralMessagesAllComeFirst() {
        Outbound outbound = new Outbound(
                0, IntStream.range(0, 1000).mapToObj("%060d"::formatted).collect(Collectors.toSet()));
        outbound.add(Message.Input.OPEN, 1, "");

        assertThat(send(outbound).stream().flatMap(message -> kinds(message).stream()))
                .hasSize(1001)
                .containsOnlyOnce(Message.Input.OPEN)
                .endsWith(Message.Input.OPEN);
    }

    @Test
    void whatIsNotInTheLogIsSentAgainInOrder() {
        Outbound outbound = new Outbound(0, Set.of());
        for (int session = 0; session < 4; session++) {
            outbound.add(Message.Input.OPEN, session, "");
            outbound.seal();
        }
        outbound.send(message -> Message.sequence(message) < 4, 0);
        outbound.onApplied();
        outbound.rewind();
        // The second was not lost after all.
        outbound.onApplied();

        assertThat(send(outbound).stream().map(Message::sequence)).containsExactly(3L, 4L);
        assertThat(send(outbound)).isEmpty();
        outbound.onApplied();
        assertThat(outbound.isWaiting()).isTrue();
        outbound.onApplied();
        assertThat(outbound.isWaiting()).isFalse();
    }

    @Test
    void aLargeThingGoesWholeWithOnlyAWindowOfItOnItsWay() {
        byte[] whole = new byte[1_000_001];
        new SplittableRandom(1).nextBytes(whole);
        Outbound outbound = new Outbound(0, Set.of());
        outbound.addParts(new UnsafeBuffer(whole));

        ByteArrayOutputStream joined = new ByteArrayOutputStream();
        List<Long> numbers = new ArrayList<>();
        for (List<DirectBuffer> sent = send(outbound); !sent.isEmpty(); sent = send(outbound)) {
            assertThat(sent.stream().mapToInt(DirectBuffer::capacity).sum()).isLessThan(Channels.LOG_TERM_BYTES / 8);
            for (DirectBuffer message : sent) {
                for (int at = Message.HEADER_BYTES; at < message.capacity(); ) {
                    int length = Message.length(message, at);
                    joined.write(message.byteArray(), at + Message.INPUT_HEADER_BYTES, length);
                    at += Message.INPUT_HEADER_BYTES + length;
                }
                numbers.add(Message.sequence(message));
                outbound.onApplied();
            }
        }

        assertThat(joined.toByteArray()).isEqualTo(whole);
        assertThat(numbers)
                .isEqualTo(LongStream.rangeClosed(1, numbers.size()).boxed().toList());
    }
}
