package dev.headroom.benchmarks;

import dev.headroom.harness.bench.Churn;
import dev.headroom.harness.bench.SocketClient;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.client.CallSpec;
import java.io.IOException;
import java.net.ProtocolException;
import java.net.SocketAddress;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.stream.Stream;

/** The controller's churn as JSON over HTTP, with ids like SIP's. It allocates nothing for a request. */
final class HttpClient extends SocketClient {
    private static final String ID = "0000000000@pc33.example.com";
    private static final int ID_DIGITS = ID.indexOf('@');
    private static final byte[] LENGTH = ascii("content-length: ");
    private static final byte[] HEADER_END = ascii("\r\n\r\n");
    private static final Outcome[] ANSWERS = {Outcome.ADMITTED, Outcome.RELEASED, Outcome.NO_CELL_RATE};
    private static final byte[][] LABELS =
            Stream.of(ANSWERS).map(answer -> ascii('"' + answer.label() + '"')).toArray(byte[][]::new);
    private static final byte[] BODY_END = ascii("\"}");

    private final Churn churn;
    private final byte[] release;
    private final byte[][] admits;

    /** {@code paths} are those of the churn, each of one hop. */
    HttpClient(SocketAddress address, String owner, List<CallSpec> paths, Churn churn) throws IOException {
        super(address);
        this.churn = churn;
        release = post("release", owner, "");
        admits = paths.stream()
                .map(path -> path.hops().get(0))
                .map(hop -> post(
                        "admit", owner, "\"links\":[\"" + hop.link() + "\"],\"class\":\"" + hop.trafficClass() + "\","))
                .toArray(byte[][]::new);
    }

    @Override
    protected void writeRequest(ByteBuffer into) {
        int request = churn.next();
        into.put(churn.pathNumber(request) == Churn.RELEASE ? release : admits[churn.pathNumber(request)]);
        int digit = into.position() - BODY_END.length - ID.length() + ID_DIGITS;
        for (long id = churn.callId(request); id > 0; id /= 10) {
            into.put(--digit, (byte) ('0' + id % 10));
        }
    }

    @Override
    protected int readAnswers(ByteBuffer from) throws ProtocolException {
        int answers = 0;
        for (int body = after(HEADER_END, from, from.position(), from.limit());
                body >= 0;
                body = after(HEADER_END, from, from.position(), from.limit())) {
            int length = 0;
            for (int digit = after(LENGTH, from, from.position(), body); from.get(digit) != '\r'; digit++) {
                length = 10 * length + from.get(digit) - '0';
            }
            if (body + length > from.limit()) {
                break;
            }
            churn.answered(outcome(from, body, body + length));
            from.position(body + length);
            answers++;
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

    private static Outcome outcome(ByteBuffer bytes, int from, int end) throws ProtocolException {
        for (int answer = 0; answer < ANSWERS.length; answer++) {
            if (after(LABELS[answer], bytes, from, end) >= 0) {
                return ANSWERS[answer];
            }
        }
        throw new ProtocolException(
                "the controller answered " + StandardCharsets.UTF_8.decode(bytes.slice(from, end - from)));
    }

    /** Where the word ends; -1 if it is not there. */
    private static int after(byte[] word, ByteBuffer bytes, int from, int end) {
        for (int start = from; start + word.length <= end; start++) {
            int same = 0;
            while (same < word.length && bytes.get(start + same) == word[same]) {
                same++;
            }
            if (same == word.length) {
                return start + same;
            }
        }
        return -1;
    }

    private static byte[] post(String command, String owner, String fields) {
        String body = "{\"owner\":\"" + owner + "\"," + fields + "\"call\":\"" + ID + "\"}";
        return ascii("POST /v1/" + command
                + " HTTP/1.1\r\nHost: 127.0.0.1\r\nContent-Type: application/json\r\nContent-Length: " + body.length()
                + "\r\n\r\n" + body);
    }

    private static byte[] ascii(String text) {
        return text.getBytes(StandardCharsets.US_ASCII);
    }
}
