package dev.headroom.protocol.client;

import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Directory;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.Reason;
import dev.headroom.protocol.sbe.AnswerDecoder;
import dev.headroom.protocol.wire.Transport;
import java.io.Closeable;
import java.io.IOException;
import java.net.ProtocolException;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A client that keeps many requests in flight and allocates nothing for them. For one thread. Queue requests,
 * {@link #flush} them, and take the answers with {@link #poll} or {@link #await}.
 *
 * <p>A method that queues copies its path and sends nothing. Request ids count up from 1. It throws
 * {@link BadInputException}, and queues nothing, for a priority, a lease, a renewal or a descriptor with M if the
 * controller speaks only protocol version 1.
 *
 * <p>If the connection is lost, the client connects again and repeats the unanswered requests in order. With a
 * {@link ClusterAddress} it does so at the next address, also if a member stays silent. A method that
 * sends or receives throws {@link FaultException} if the controller turns the client down, as when it
 * {@linkplain FaultException#isFenced is fenced}, and another {@link IOException} if it cannot be reached within the
 * {@link Endpoint#timeout}. The unanswered requests then stay in flight, and the next
 * {@link #poll} or {@link #await} repeats them.
 */
public final class PipelinedClient implements Closeable {
    /**
     * The most requests without an answer. So many answers fit in the socket's buffers, so a write never waits for a
     * read.
     */
    public static final int MAX_IN_FLIGHT = 1024;

    /** Returned in place of a request id when {@link #MAX_IN_FLIGHT} answers are yet to be taken. */
    public static final long BACK_PRESSURED = -1;

    private final ClientSession session;
    private final Connection connection;
    private final CallRequest[] requests =
            Stream.generate(CallRequest::new).limit(MAX_IN_FLIGHT).toArray(CallRequest[]::new);
    private final CallRequest.Writer writer = new CallRequest.Writer();
    private final AnswerDecoder answer = new AnswerDecoder();
    private final Subscription subscription;
    private final Silence silence;
    private final NoticeHandler newNotices = this::deliverIfNew;

    // Request ids: the last one queued, the last one written to this connection, and the last one answered.
    private long queued;
    private long written;
    private long answered;

    /** The count of frames when a quiet member was last asked for a reply. */
    private long probedAt = -1;

    private boolean heldBack;
    private @Nullable NoticeHandler subscriber;
    private int preempted;
    private @Nullable Outcome wouldRefuse;

    private PipelinedClient(ClientSession session) {
        this.session = session;
        this.connection = session.connection();
        subscription = new Subscription(session);
        silence = new Silence(connection);
    }

    /** Connects as {@link HeadroomClient#connect(Endpoint)} does, and fails in the same ways. */
    public static PipelinedClient connect(Endpoint endpoint) throws IOException {
        return new PipelinedClient(new ClientSession(endpoint));
    }

    /** The ids to build paths from. They hold for the life of this client. */
    public Directory directory() {
        return session.directory();
    }

    /**
     * Learns the names that a reload has added, and the version of an upgraded controller.
     *
     * @return the new {@link #directory}, in which the old ids hold
     * @throws IllegalStateException if a request is in flight
     */
    public Directory refreshDirectory() throws IOException {
        if (inFlight() > 0) {
            throw new IllegalStateException("take the " + inFlight() + " answers that are due first");
        }
        if (subscriber != null) {
            // Replies about notices may be on their way. On a new connection there are none.
            connection.close();
        }
        return session.retrying(() -> {
            session.loadNames();
            return session.directory();
        });
    }

    /**
     * Whether the controller may have lost changes of this owner, or has dropped its notices. It sends nothing, and
     * tells what came with the latest connection or notices; so look after each {@link #poll} or {@link #await}, which may reconnect. If it is true, close this
     * client, call {@link HeadroomClient#resync}, and connect anew.
     *
     * @return always false with a controller of protocol version 1
     */
    public boolean mustResync() {
        return session.mustResync();
    }

    /**
     * Queues an admit, which has the outcomes of {@link HeadroomClient#admit(long, CallSpec)}.
     *
     * @return the request's id, or {@link #BACK_PRESSURED}
     */
    public long admit(long callId, CallPath path) {
        return queue(CallRequest.Kind.ADMIT, callId, path, 0);
    }

    /**
     * Queues an admit that expires unless it is confirmed in time. It has the outcomes of {@link HeadroomClient#hold}.
     *
     * @param millis counted from the decision, and at least 1
     * @return the request's id, or {@link #BACK_PRESSURED}
     * @throws BadInputException if {@code millis} is over 24 hours
     */
    public long hold(long callId, CallPath path, int millis) {
        return queue(CallRequest.Kind.ADMIT, callId, path, Math.max(1, millis));
    }

    /**
     * Queues a confirm, which is answered {@link Outcome#CONFIRMED} or {@link Outcome#UNKNOWN_CALL}.
     *
     * @return the request's id, or {@link #BACK_PRESSURED}
     */
    public long confirm(long callId) {
        return queue(CallRequest.Kind.CONFIRM, callId, null, 0);
    }

    /**
     * Queues a change of path or traffic, which has the outcomes of {@link HeadroomClient#modify}.
     *
     * @return the request's id, or {@link #BACK_PRESSURED}
     */
    public long modify(long callId, CallPath path) {
        return queue(CallRequest.Kind.MODIFY, callId, path, 0);
    }

    /**
     * Queues a question that reserves nothing, and is answered {@link Outcome#FITS} or with a refusal.
     *
     * @return the request's id, or {@link #BACK_PRESSURED}
     */
    public long ask(CallPath path) {
        return queue(CallRequest.Kind.ASK, 0, path, 0);
    }

    /**
     * Queues a release, which is answered {@link Outcome#RELEASED} or {@link Outcome#UNKNOWN_CALL}.
     *
     * @return the request's id, or {@link #BACK_PRESSURED}
     */
    public long release(long callId) {
        return queue(CallRequest.Kind.RELEASE, callId, null, 0);
    }

    /**
     * Queues a new start of a call's lease, which is answered {@link Outcome#RENEWED} or {@link Outcome#UNKNOWN_CALL}.
     *
     * @return the request's id, or {@link #BACK_PRESSURED}
     */
    public long renew(long callId) {
        return queue(CallRequest.Kind.RENEW, callId, null, 0);
    }

    /**
     * Queues the same for all of the owner's calls, which is answered {@link Outcome#RENEWED}.
     *
     * @return the request's id, or {@link #BACK_PRESSURED}
     */
    public long renewAll() {
        return queue(CallRequest.Kind.RENEW_ALL, 0, null, 0);
    }

    /** For an {@link AnswerHandler}: how many calls the request displaced or, if it was an ask, would displace. */
    public int preempted() {
        return preempted;
    }

    /**
     * For an {@link AnswerHandler}: the refusal that the answer's link would have given, were it enforced.
     *
     * @return null if there is none
     */
    public @Nullable Outcome wouldRefuse() {
        return wouldRefuse;
    }

    /**
     * Has {@link #poll} and {@link #await} hand over the owner's notices, starting with those that are not acknowledged.
     * After a lost connection they go on with the next one. A second call only replaces the handler.
     *
     * @throws BadInputException if the controller speaks only protocol version 1
     */
    public void subscribe(NoticeHandler handler) {
        session.checkVersion("a notice");
        subscriber = handler;
    }

    /**
     * Lets the controller forget this notice and all before it, as far as they have been handed over. That is sent by
     * the next {@link #flush} or {@link #poll}, or with the next request, and again after a lost connection. It has no
     * answer.
     */
    public void acknowledge(long upTo) {
        subscription.acknowledge(upTo);
    }

    /** How many requests have not had their answer taken. */
    public int inFlight() {
        return (int) (queued - answered);
    }

    /** Sends what is queued. A modify, and all after it, waits until the answer to its call's admit is taken. */
    public void flush() throws IOException {
        try {
            send();
        } catch (IOException e) {
            session.recovering(e, this::sendAgain);
        }
    }

    /**
     * Hands over the answers and notices that have arrived. It waits only to reconnect, and is no substitute for {@link #flush}.
     *
     * @return how many answers, which may be 0
     */
    public int poll(AnswerHandler handler) throws IOException {
        try {
            if (heldBack || (subscriber != null && subscription.hasToWrite())) {
                send();
            }
            connection.receive();
        } catch (IOException e) {
            session.recovering(e, this::sendAgain);
        }
        int answers = deliverReceived(handler);
        if (session.hasChoice() && isSilent() && session.recovering(Transport.timedOut(), this::awaitAgain)) {
            answers += (deliver(handler) ? 1 : 0) + deliverReceived(handler);
        }
        return answers;
    }

    /**
     * Sends what is queued, waits for an answer, and hands over all answers and notices that have arrived.
     *
     * @return how many answers; 0 only if no request was in flight, when it does nothing
     */
    public int await(AnswerHandler handler) throws IOException {
        if (inFlight() == 0) {
            return 0;
        }
        do {
            try {
                send();
                connection.awaitFrame(connection.deadline());
            } catch (IOException e) {
                session.recovering(e, this::awaitAgain);
            }
        } while (!deliver(handler));
        return 1 + deliverReceived(handler);
    }

    /** Closes the connection. Requests in flight may or may not be carried out. The owner's calls stay up. */
    @Override
    public void close() {
        session.close();
    }

    private long queue(CallRequest.Kind kind, long callId, @Nullable CallPath path, int holdMillis) {
        if (inFlight() == MAX_IN_FLIGHT) {
            return BACK_PRESSURED;
        }
        request(queued + 1).set(kind, callId, path, holdMillis).checkCarriedBy(session);
        return ++queued;
    }

    private CallRequest request(long id) {
        return requests[(int) (id % MAX_IN_FLIGHT)];
    }

    private void send() throws IOException {
        if (subscriber != null) {
            subscription.write();
        }
        heldBack = false;
        while (written < queued && !heldBack) {
            heldBack = followsItsAdmit(written + 1);
            if (!heldBack) {
                writer.write(request(written + 1), written + 1, session);
                written++;
            }
        }
        connection.flush();
    }

    /**
     * Whether this is a modify whose call's admit is unanswered. It must wait: if both were carried out and then
     * repeated on a new connection, the admit would get ID_IN_USE although its call is up.
     */
    private boolean followsItsAdmit(long id) {
        CallRequest modify = request(id);
        for (long earlier = answered + 1; modify.kind() == CallRequest.Kind.MODIFY && earlier < id; earlier++) {
            if (request(earlier).kind() == CallRequest.Kind.ADMIT
                    && request(earlier).callId() == modify.callId()) {
                return true;
            }
        }
        return false;
    }

    private boolean sendAgain() throws IOException {
        written = answered;
        send();
        return true;
    }

    /** Also steps to the first frame, if an answer is due: only that shows that the member works. */
    private boolean awaitAgain() throws IOException {
        sendAgain();
        if (inFlight() > 0) {
            connection.awaitFrame(connection.deadline());
        }
        return inFlight() > 0;
    }

    /** Whether a reply is overdue. An idle subscriber makes one due, since a stopped member pushes nothing either. */
    private boolean isSilent() {
        boolean due = written > answered || probedAt == connection.frames();
        if ((!due && subscriber == null) || silence.end(due) - System.nanoTime() > 0) {
            return false;
        }
        if (!due) {
            subscription.probe();
            probedAt = connection.frames();
        }
        return due;
    }

    private boolean nextFrame() throws IOException {
        try {
            return connection.nextFrame();
        } catch (FaultException noMajority) {
            return session.recovering(noMajority, this::awaitAgain);
        }
    }

    private int deliverReceived(AnswerHandler handler) throws IOException {
        int answers = 0;
        while (nextFrame()) {
            answers += deliver(handler) ? 1 : 0;
        }
        return answers;
    }

    /** Hands over the current frame, and says whether it was an answer. */
    private boolean deliver(AnswerHandler handler) throws IOException {
        if (subscriber != null && connection.isNotices()) {
            deliverNotices();
            return false;
        }
        Outcome outcome;
        try {
            outcome = CallRequest.outcome(connection.decode(answer));
            preempted = CallRequest.preempted(answer);
            wouldRefuse = CallRequest.wouldRefuse(answer);
            if (answered == written) {
                throw new ProtocolException(
                        "an answer has come to no request; check that the peer is a Headroom controller");
            }
        } catch (ProtocolException e) {
            subscription.dropAcknowledgement();
            connection.close();
            throw e;
        }
        handler.onAnswer(++answered, outcome, session.localLink(answer.link()));
        return true;
    }

    private void deliverNotices() throws ProtocolException {
        try {
            subscription.read(newNotices);
        } catch (ProtocolException | RuntimeException e) {
            // A new connection brings the rest of the page, also after a handler that throws.
            connection.close();
            throw e;
        }
    }

    private void deliverIfNew(long number, long callId, Reason reason, int link, long graceMillis) {
        if (subscriber != null && subscription.advanceTo(number)) {
            subscriber.onNotice(number, callId, reason, session.localLink(link), graceMillis);
        }
    }
}
