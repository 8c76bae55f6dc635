package dev.headroom.protocol.client;

import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Directory;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.UserText;
import dev.headroom.protocol.sbe.AdmitEncoder;
import dev.headroom.protocol.sbe.AnswerDecoder;
import dev.headroom.protocol.sbe.AskEncoder;
import dev.headroom.protocol.sbe.GetNamesEncoder;
import dev.headroom.protocol.sbe.HelloEncoder;
import dev.headroom.protocol.sbe.NameKind;
import dev.headroom.protocol.sbe.NamesDecoder;
import dev.headroom.protocol.sbe.ReleaseEncoder;
import dev.headroom.protocol.sbe.WelcomeDecoder;
import dev.headroom.protocol.wire.Frames;
import dev.headroom.protocol.wire.PathCodec;
import java.io.Closeable;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.ProtocolException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/**
 * A client that keeps many requests in flight and allocates nothing for them. Queue requests, {@link #flush} them, and
 * take the answers with {@link #poll} or {@link #await}. For one thread.
 */
public final class PipelinedClient implements Closeable {
    /** Few enough that the answers fit in the socket's buffers, so a write never waits for a read. */
    public static final int MAX_IN_FLIGHT = 1024;

    /** Returned in place of a request id when {@link #MAX_IN_FLIGHT} answers are yet to be taken. */
    public static final long BACK_PRESSURED = -1;

    private final Connection connection;
    private final Directory directory;
    private final AdmitEncoder admit = new AdmitEncoder();
    private final AskEncoder ask = new AskEncoder();
    private final ReleaseEncoder release = new ReleaseEncoder();
    private final AnswerDecoder answer = new AnswerDecoder();
    private final PathCodec paths = new PathCodec();
    private int inFlight;

    private PipelinedClient(Connection connection, String owner) throws IOException {
        this.connection = connection;
        connection.exchange(
                connection.begin(new HelloEncoder()).version(Frames.VERSION).owner(owner), new WelcomeDecoder());
        directory = new Directory(names(NameKind.LINK), names(NameKind.CLASS));
    }

    /** Connects as {@code owner}, in whose name calls are kept. The time-out applies to every wait. */
    public static PipelinedClient connect(InetSocketAddress address, String owner, Duration timeout)
            throws IOException {
        if (!Limits.isName(owner)) {
            throw new BadInputException(UserText.quote(owner) + " cannot name an owner; " + Limits.NAME_RULE);
        }
        Connection connection = new Connection(address, timeout);
        try {
            return new PipelinedClient(connection, owner);
        } catch (IOException | RuntimeException e) {
            connection.close();
            throw e;
        }
    }

    /** The ids to build paths from. They hold for this connection. */
    public Directory directory() {
        return directory;
    }

    /** Queues a request to decide and reserve. Returns its request id, or {@link #BACK_PRESSURED}. */
    public long admit(long callId, CallPath path) throws IOException {
        if (!takePlace()) {
            return BACK_PRESSURED;
        }
        connection.begin(admit).callId(callId);
        admit.limit(paths.write(path, admit.buffer(), admit.limit()));
        return connection.end(admit);
    }

    /** Queues a request to decide without reserving. Returns its request id, or {@link #BACK_PRESSURED}. */
    public long ask(CallPath path) throws IOException {
        if (!takePlace()) {
            return BACK_PRESSURED;
        }
        connection.begin(ask);
        ask.limit(paths.write(path, ask.buffer(), ask.limit()));
        return connection.end(ask);
    }

    /** Queues a release. Returns its request id, or {@link #BACK_PRESSURED}. */
    public long release(long callId) throws IOException {
        return takePlace() ? connection.end(connection.begin(release).callId(callId)) : BACK_PRESSURED;
    }

    /** Sends what is queued. */
    public void flush() throws IOException {
        connection.flush();
    }

    /** How many requests have not had their answer taken. */
    public int inFlight() {
        return inFlight;
    }

    /** Hands over the answers that have arrived, without waiting, and returns their number. */
    public int poll(AnswerHandler handler) throws IOException {
        connection.receive();
        return deliverReceived(handler);
    }

    /** Sends what is queued and waits for at least one answer, unless none is due. Returns their number. */
    public int await(AnswerHandler handler) throws IOException {
        if (inFlight == 0) {
            return 0;
        }
        flush();
        connection.awaitFrame();
        deliver(handler);
        return 1 + deliverReceived(handler);
    }

    @Override
    public void close() {
        connection.close();
    }

    Connection connection() {
        return connection;
    }

    private boolean takePlace() {
        if (inFlight == MAX_IN_FLIGHT) {
            return false;
        }
        inFlight++;
        return true;
    }

    private int deliverReceived(AnswerHandler handler) throws IOException {
        int answers = 0;
        for (; connection.nextFrame(); answers++) {
            deliver(handler);
        }
        return answers;
    }

    private void deliver(AnswerHandler handler) throws IOException {
        inFlight--;
        Outcome outcome = Outcome.ofCode(connection.decode(answer).outcome());
        if (outcome == null) {
            throw new ProtocolException(
                    "outcome " + answer.outcome() + " is not part of protocol version " + Frames.VERSION);
        }
        handler.onAnswer(answer.requestId(), outcome, answer.link());
    }

    private List<String> names(NameKind kind) throws IOException {
        List<String> names = new ArrayList<>();
        int before;
        do {
            before = names.size();
            GetNamesEncoder request =
                    connection.begin(new GetNamesEncoder()).first(before).kind(kind);
            for (NamesDecoder.EntriesDecoder entry :
                    connection.exchange(request, new NamesDecoder()).entries()) {
                names.add(entry.name());
            }
        } while (names.size() > before && names.size() <= Limits.MAX_LINKS);
        return names;
    }
}
