package dev.headroom.benchmarks;

import dev.headroom.harness.Transport;
import dev.headroom.harness.bench.Churn;
import dev.headroom.harness.bench.OwnController;
import dev.headroom.harness.bench.Round;
import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Outcome;
import java.io.Closeable;
import java.io.DataInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.net.ProtocolException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import org.HdrHistogram.Histogram;

/** A process of benchmarks/c/driver.c, which sleeps between its rounds. Each answer is checked against an engine. */
final class CDriver implements Closeable {
    private static final int EXCHANGE_BYTES = 16;
    private static final int RELEASE = 0xFFFF;

    private final Process process;
    private final DataInputStream results;
    private final Churn.AnswerCheck answerCheck;
    private final int link;
    private final CallPath path = new CallPath();
    private final ByteBuffer bytes = ByteBuffer.allocate(EXCHANGE_BYTES).order(ByteOrder.nativeOrder());
    private int requests;

    /** Nobody else may use the link. The transport is not TCP. */
    CDriver(Path program, OwnController controller, Transport transport, int link) throws IOException {
        this.link = link;
        answerCheck = controller.answerCheck();
        process = new ProcessBuilder(
                        program.toString(),
                        "--raw",
                        "--link",
                        String.valueOf(link),
                        controller.address(transport).toString())
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start();
        results = new DataInputStream(process.getInputStream());
    }

    Round run(int depth, int count) throws IOException {
        begin(depth, count, 0);
        return finish();
    }

    /** Starts a round, in which it idles so long before each request. */
    void begin(int depth, int count, int idleMillis) throws IOException {
        requests = count;
        process.getOutputStream()
                .write((depth + " " + count + " " + idleMillis + "\n").getBytes(StandardCharsets.US_ASCII));
        process.getOutputStream().flush();
    }

    boolean isInRound() throws IOException {
        return process.isAlive() && results.available() == 0;
    }

    /** Waits for the end of the round. */
    Round finish() throws IOException {
        long elapsedNanos = read(Long.BYTES).getLong();
        Histogram nanos = Round.newHistogram();
        for (int request = 0; request < requests; request++) {
            ByteBuffer exchange = read(EXCHANGE_BYTES);
            long callId = exchange.getLong();
            nanos.recordValue(Integer.toUnsignedLong(exchange.getInt()));
            int trafficClass = exchange.getChar();
            Outcome answer = Outcome.ofCode(exchange.getChar());
            if (answer == null
                    || !answerCheck.accepts(
                            callId,
                            trafficClass == RELEASE ? null : path.clear().add(link, trafficClass),
                            answer)) {
                throw new ProtocolException(
                        "the answer " + answer + " about the C client's call " + callId + " is wrong");
            }
        }
        return new Round(nanos, elapsedNanos);
    }

    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
    }

    private ByteBuffer read(int count) throws IOException {
        try {
            results.readFully(bytes.array(), 0, count);
        } catch (EOFException e) {
            throw new IOException("the C driver failed; its own message is above", e);
        }
        return bytes.clear();
    }
}
