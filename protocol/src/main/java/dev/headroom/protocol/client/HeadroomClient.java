package dev.headroom.protocol.client;

import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.CallId;
import dev.headroom.protocol.Directory;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.sbe.GetLinkEncoder;
import dev.headroom.protocol.sbe.GetStatusEncoder;
import dev.headroom.protocol.sbe.LinkStateDecoder;
import dev.headroom.protocol.sbe.StatusDecoder;
import dev.headroom.protocol.wire.Frames;
import java.io.Closeable;
import java.io.IOException;
import java.net.SocketAddress;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.agrona.sbe.MessageEncoderFlyweight;

/**
 * The simple client: it takes names for links and classes, and makes one request at a time. For one thread.
 *
 * <p>A refused call is a {@link Decision}, not an exception. If the connection is lost, the client connects again and
 * repeats the request, which is safe; with a {@link ClusterAddress} it does so at the next address. Every method that talks to the controller may throw:
 *
 * <ul>
 *   <li>{@link FaultException} if the controller turns the request down. A client that is
 *       {@linkplain FaultException#isFenced fenced} must be closed. {@linkplain FaultException#isNoMajority No
 *       majority} is thrown only at the time-out.
 *   <li>Another {@link IOException} if there is no answer within the {@link Endpoint#timeout}, the peer is no
 *       controller, or the client is closed. The request may or may not have been carried out; repeating it is safe.
 *   <li>{@link BadInputException} if the controller speaks only protocol version 1, for a call's text, a priority, a lease, a token
 *       bucket's largest packet M, and any request about notices or rates. Nothing has changed.
 * </ul>
 */
public final class HeadroomClient implements Closeable {
    private static final CallId NO_CALL = CallId.of(0);

    private final ClientSession session;
    private final Connection connection;
    private final CallAsker asker;
    private final Inbox inbox;

    private HeadroomClient(ClientSession session) {
        this.session = session;
        this.connection = session.connection();
        asker = new CallAsker(session);
        inbox = new Inbox(session);
    }

    /**
     * Connects without TLS and with the default time-out; see {@link #connect(Endpoint)}.
     *
     * @param owner in whose name calls are kept
     * @throws BadInputException if {@code owner} is not {@linkplain Limits#isName a name}
     */
    public static HeadroomClient connect(SocketAddress address, String owner) throws IOException {
        return connect(Endpoint.of(address, owner));
    }

    /**
     * Connects, and fetches the names of links and classes. It tries each address once, and goes on until the time-out
     * only if a member of a cluster is silent or has no majority.
     *
     * @throws FaultException if the controller refuses the owner, or has no room for it or for the connection
     * @throws IOException if no controller answers in time, or the TLS handshake fails
     */
    public static HeadroomClient connect(Endpoint endpoint) throws IOException {
        return new HeadroomClient(new ClientSession(endpoint));
    }

    /** Every link and class that this client has heard of, also those that a reload has removed. It sends nothing. */
    public Directory directory() {
        return session.directory();
    }

    /**
     * Whether the controller may have lost changes of this owner or has dropped its notices, which {@link #resync}
     * repairs. It sends nothing, and tells what came with the latest connection, resync or notices. Any request may
     * reconnect, so look after each one.
     *
     * @return always false with a controller of protocol version 1
     */
    public boolean mustResync() {
        return session.mustResync();
    }

    /** Admits a call that has the same class on every link; see {@link #admit(long, CallSpec)}. */
    public Decision admit(long callId, List<String> links, String trafficClass) throws IOException {
        return admit(callId, CallSpec.of(links, trafficClass));
    }

    /**
     * Reserves room for the call on all of its links, or on none. A call with a priority may displace weaker ones; a
     * refusal displaces nobody.
     *
     * @param callId any number that no other live call of this owner has
     * @return {@link Outcome#ADMITTED}; {@link Outcome#ALREADY_ADMITTED} if the same call is up;
     *     {@link Outcome#ID_IN_USE} if a different or a held call has this id; or any other
     *     {@linkplain Outcome#isRefusal refusal}
     */
    public Decision admit(long callId, CallSpec call) throws IOException {
        return admit(CallId.of(callId), call);
    }

    /** The same for a call that may have a text. */
    public Decision admit(CallId callId, CallSpec call) throws IOException {
        return session.retrying(() -> asker.decide(CallRequest.Kind.ADMIT, callId, call, 0));
    }

    /**
     * Admits a call that expires unless it is {@linkplain #confirm confirmed} in time.
     *
     * @param time counted from the decision, and at least 1 ms; a repeat does not renew it
     * @return {@link Outcome#ADMITTED}; {@link Outcome#ALREADY_ADMITTED} if the same call is up, held or not; or any
     *     {@linkplain Outcome#isRefusal refusal}
     * @throws BadInputException if {@code time} is over 24 hours
     */
    public Decision hold(long callId, CallSpec call, Duration time) throws IOException {
        return hold(CallId.of(callId), call, time);
    }

    /** The same for a call that may have a text. */
    public Decision hold(CallId callId, CallSpec call, Duration time) throws IOException {
        int millis = (int) Math.max(1, Math.min(Integer.MAX_VALUE, time.toMillis()));
        return session.retrying(() -> asker.decide(CallRequest.Kind.ADMIT, callId, call, millis));
    }

    /**
     * Keeps a held call until it is released.
     *
     * @return {@link Outcome#CONFIRMED}, also if the call was not held; or {@link Outcome#UNKNOWN_CALL} if it has
     *     expired or was never admitted, which is no refusal although nothing is reserved
     */
    public Decision confirm(long callId) throws IOException {
        return confirm(CallId.of(callId));
    }

    /** The same for a call that may have a text. */
    public Decision confirm(CallId callId) throws IOException {
        return session.retrying(() -> asker.decide(CallRequest.Kind.CONFIRM, callId, null, 0));
    }

    /**
     * Gives a live call another path or other traffic. A hold runs on. A change that only lightens links always works.
     * One that fits ends the grace of a displaced call.
     *
     * @return {@link Outcome#MODIFIED}; {@link Outcome#UNKNOWN_CALL}; or a {@linkplain Outcome#isRefusal refusal},
     *     after which the call keeps what it had
     */
    public Decision modify(long callId, CallSpec call) throws IOException {
        return modify(CallId.of(callId), call);
    }

    /** The same for a call that may have a text. */
    public Decision modify(CallId callId, CallSpec call) throws IOException {
        return session.retrying(() -> asker.decide(CallRequest.Kind.MODIFY, callId, call, 0));
    }

    /** Asks about a call that has the same class on every link; see {@link #ask(CallSpec)}. */
    public Decision ask(List<String> links, String trafficClass) throws IOException {
        return ask(CallSpec.of(links, trafficClass));
    }

    /**
     * Says whether such a call would be admitted now. It reserves nothing.
     *
     * @return {@link Outcome#FITS}, or the {@linkplain Outcome#isRefusal refusal} that an admit would get
     */
    public Decision ask(CallSpec call) throws IOException {
        return session.retrying(() -> asker.decide(CallRequest.Kind.ASK, NO_CALL, call, 0));
    }

    /**
     * Ends a call, held or not, and frees its room.
     *
     * @return {@link Outcome#RELEASED}; or {@link Outcome#UNKNOWN_CALL} if there is no such call, as when the request
     *     was repeated after a lost connection
     */
    public Decision release(long callId) throws IOException {
        return release(CallId.of(callId));
    }

    /** The same for a call that may have a text. */
    public Decision release(CallId callId) throws IOException {
        return session.retrying(() -> asker.decide(CallRequest.Kind.RELEASE, callId, null, 0));
    }

    /**
     * Starts a call's lease again. It does not confirm a hold.
     *
     * @return {@link Outcome#RENEWED}, also if the call has no lease; or {@link Outcome#UNKNOWN_CALL} if it has ended
     */
    public Decision renew(long callId) throws IOException {
        return renew(CallId.of(callId));
    }

    /** The same for a call that may have a text. */
    public Decision renew(CallId callId) throws IOException {
        return session.retrying(() -> asker.decide(CallRequest.Kind.RENEW, callId, null, 0));
    }

    /**
     * Starts the leases of all of this owner's calls again, also of any whose release was lost.
     *
     * @return {@link Outcome#RENEWED}
     */
    public Decision renewAll() throws IOException {
        return session.retrying(() -> asker.decide(CallRequest.Kind.RENEW_ALL, NO_CALL, null, 0));
    }

    /** This owner's notices that are not acknowledged, oldest first. It brings {@link #mustResync} up to date. */
    public List<Notice> notices() throws IOException {
        return notices(Limits.MAX_OWNER_NOTICES);
    }

    /** The same, but at most so many. */
    public List<Notice> notices(int most) throws IOException {
        return session.retrying(() -> inbox.list(most));
    }

    /**
     * Waits for notices that this method has not yet returned, starting with those that are not acknowledged. It
     * subscribes, and does so again after a lost connection. Other requests may be made between two waits.
     *
     * @param wait 0 to take only what has come; cut to 24 hours
     * @return the next notices, oldest first; none if the time is up, the thread is interrupted, or {@link #mustResync}
     *     has changed
     */
    public List<Notice> awaitNotices(Duration wait) throws IOException {
        long deadline = System.nanoTime()
                + Math.min(TimeUnit.NANOSECONDS.convert(wait), TimeUnit.MILLISECONDS.toNanos(Limits.MAX_HOLD_MILLIS));
        boolean known = mustResync();
        List<Notice> notices;
        do {
            try {
                notices = inbox.await(deadline, known);
            } catch (IOException e) {
                notices = session.recovering(e, () -> inbox.await(System.nanoTime(), known));
            }
        } while (notices.isEmpty()
                && mustResync() == known
                && System.nanoTime() - deadline < 0
                && !Thread.currentThread().isInterrupted());
        return notices;
    }

    /**
     * Lets the controller forget this notice and all before it.
     *
     * @throws BadInputException if the owner has had no notice of this number
     */
    public void acknowledge(long upTo) throws IOException {
        if (upTo < 0) {
            throw new BadInputException("notices are numbered from 1, got " + upTo);
        }
        session.retryingWithValue(() -> inbox.acknowledge(upTo));
    }

    /**
     * Makes the owner's calls exactly these: missing ones are installed even over a link's limit, held ones are
     * confirmed, and all others are released. Every other client of this owner is fenced off for good.
     *
     * <p>If it throws an {@link IOException} and is not fenced, the resync may be half done: call it again, whatever
     * {@link #mustResync} then says.
     *
     * @param calls the calls that are up, by id
     * @return what was kept, installed and released, and the calls that could not be placed
     * @throws FaultException also if the journal has no room to record the resync
     */
    public ResyncResult resync(Map<Long, CallSpec> calls) throws IOException {
        Map<CallId, CallSpec> byId = new LinkedHashMap<>();
        calls.forEach((number, call) -> byId.put(CallId.of(number), call));
        return resyncByCallId(byId);
    }

    /** The same for calls that may have texts. */
    public ResyncResult resyncByCallId(Map<CallId, CallSpec> calls) throws IOException {
        return session.retrying(() -> new Resync(session, asker, calls).run());
    }

    /** The controller's counters, and which tables are in force. */
    public ControllerStatus status() throws IOException {
        return session.retrying(() -> ControllerStatus.of(
                connection.exchange(connection.begin(new GetStatusEncoder(), 0), new StatusDecoder())));
    }

    /** The cluster, as the member in use sees it. Empty for a single controller. */
    public Optional<ClusterStatus> cluster() throws IOException {
        return session.retrying(() -> ClusterStatus.fetch(session));
    }

    /** The state of each link of the tables in force, by name. They are read one after another, not at one instant. */
    public Map<String, LinkStatus> links() throws IOException {
        return session.retrying(() -> {
            session.loadNames();
            Map<String, LinkStatus> links = new LinkedHashMap<>();
            for (String name : session.remote().links()) {
                links.put(
                        name,
                        linkStatus(
                                session,
                                connection
                                        .begin(new GetLinkEncoder(), 0)
                                        .link(session.remote().linkId(name))));
            }
            links.values().removeIf(link -> link.classes().isEmpty());
            return links;
        });
    }

    /**
     * The state of one link. It has no classes if a reload has removed the link.
     *
     * @throws BadInputException if the controller has never had such a link
     */
    public LinkStatus link(String name) throws IOException {
        return session.retrying(() -> {
            int link = Operator.linkId(session, name);
            return linkStatus(session, connection.begin(new GetLinkEncoder(), 0).link(link));
        });
    }

    /**
     * This owner's calls, each with an empty owner name. They are fetched in pages: a call that stays up meanwhile is
     * listed exactly once, and one that comes or goes may be missing.
     */
    public List<LiveCall> calls() throws IOException {
        return session.retrying(() -> Pages.calls(session, Frames.OWN, Frames.ANY, List.of()));
    }

    /**
     * The commands that need the operator role, over this client's connection. The role is checked with each command.
     */
    public Operator operator() {
        return new Operator(session);
    }

    /** Closes the connection. The owner's calls stay up, and its holds run on. */
    @Override
    public void close() {
        session.close();
    }

    static LinkStatus linkStatus(ClientSession session, MessageEncoderFlyweight request) throws IOException {
        LinkStateDecoder state = session.connection().exchange(request, new LinkStateDecoder());
        try {
            return LinkStatus.of(state, session.remote());
        } catch (IndexOutOfBoundsException e) {
            throw new IOException("a reload has added classes", e);
        }
    }
}
