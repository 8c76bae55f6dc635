package dev.headroom.benchmarks;

import dev.headroom.harness.bench.Churn;
import dev.headroom.harness.bench.SocketClient;
import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Outcome;
import java.io.IOException;
import java.net.ProtocolException;
import java.net.SocketAddress;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.agrona.collections.Long2LongHashMap;
import org.jspecify.annotations.Nullable;

/** The controller's churn, in Redis's protocol. It allocates nothing for a request. */
final class RedisClient extends SocketClient {
    private static final int CLASSES = 8;

    /** Ids have a fixed width, so a request is a copy of bytes made before. */
    private static final int ID_DIGITS = 10;

    private static final byte[] WAIT_FOR_A_REPLICA = command(3, "WAIT", "1", "0");

    private final Churn churn;
    private final byte[] release;
    private final byte[] admit;
    private final byte[][] admitEnds = new byte[CLASSES][];
    private final Long2LongHashMap weights = new Long2LongHashMap(0);
    private long room;
    private int unanswered;

    /** The size of the batch that waits for a replica; else 0. */
    private int awaited;

    RedisClient(SocketAddress address, String script, int calls, int link) throws IOException {
        super(address);
        room = calls * (CLASSES + 1L) / 2;
        churn = new Churn(
                IntStream.range(0, CLASSES)
                        .mapToObj(weight -> CallPath.of(0, weight + 1))
                        .toList(),
                Integer.MAX_VALUE,
                this::isRight);
        release = command(6, "EVALSHA", script, "2", "calls" + link, "load" + link, "0".repeat(ID_DIGITS));
        admit = command(8, "EVALSHA", script, "2", "calls" + link, "load" + link, "0".repeat(ID_DIGITS));
        Arrays.setAll(
                admitEnds,
                weight ->
                        words(String.valueOf(weight + 1), String.valueOf(room)).getBytes(StandardCharsets.US_ASCII));
    }

    /** The start of a command that has this many words in all. */
    static byte[] command(int count, String... first) {
        return ("*" + count + "\r\n" + words(first)).getBytes(StandardCharsets.US_ASCII);
    }

    /** Ends a batch. Its answers count only once a replica has it, so in a closed loop no more is sent until then. */
    void waitForReplica() {
        if (unanswered > 0) {
            awaited = unanswered;
            unsent().put(WAIT_FOR_A_REPLICA);
        }
    }

    @Override
    protected void writeRequest(ByteBuffer into) {
        unanswered++;
        int request = churn.next();
        int path = churn.pathNumber(request);
        into.put(path == Churn.RELEASE ? release : admit);
        int digit = into.position() - "\r\n".length();
        for (long id = churn.callId(request); id > 0; id /= 10) {
            into.put(--digit, (byte) ('0' + id % 10));
        }
        if (path != Churn.RELEASE) {
            into.put(admitEnds[path]);
        }
    }

    @Override
    protected int readAnswers(ByteBuffer from) throws ProtocolException {
        int answers = 0;
        int code = 0;
        for (int at = from.position(); at < from.limit(); at++) {
            byte next = from.get(at);
            if (next == '\n' && unanswered == 0) {
                if (from.get(from.position()) != ':' || code == 0) {
                    throw new ProtocolException("no replica of Redis has the batch");
                }
                from.position(at + 1);
                answers = awaited;
                awaited = 0;
            } else if (next == '\n') {
                Outcome answer = Outcome.ofCode(code & 0xFF);
                if (from.get(from.position()) != ':' || answer == null) {
                    throw new ProtocolException("Redis answered with no outcome");
                }
                churn.answered(answer);
                from.position(at + 1);
                unanswered--;
                answers += awaited == 0 ? 1 : 0;
                code = 0;
            } else if (next >= '0' && next <= '9') {
                code = 10 * code + next - '0';
            }
        }
        return answers;
    }

    @Override
    public void check() throws IOException {
        churn.check();
    }

    @Override
    public boolean isFilling() {
        return churn.isFilling();
    }

    private boolean isRight(long callId, @Nullable CallPath path, Outcome answer) {
        if (path == null) {
            room += weights.remove(callId);
            return answer == Outcome.RELEASED;
        }
        if (path.trafficClass(0) > room) {
            return answer == Outcome.NO_CELL_RATE;
        }
        room -= path.trafficClass(0);
        weights.put(callId, path.trafficClass(0));
        return answer == Outcome.ADMITTED;
    }

    private static String words(String... words) {
        return Stream.of(words)
                .map(word -> "$" + word.length() + "\r\n" + word + "\r\n")
                .collect(Collectors.joining());
    }
}
