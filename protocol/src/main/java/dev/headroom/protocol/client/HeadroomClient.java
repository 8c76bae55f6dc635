package dev.headroom.protocol.client;

import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.Directory;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.sbe.AnswerDecoder;
import dev.headroom.protocol.sbe.BeginResyncEncoder;
import dev.headroom.protocol.sbe.EndResyncEncoder;
import dev.headroom.protocol.sbe.GetLinkEncoder;
import dev.headroom.protocol.sbe.GetStatusEncoder;
import dev.headroom.protocol.sbe.LinkStateDecoder;
import dev.headroom.protocol.sbe.StatusDecoder;
import dev.headroom.protocol.sbe.WelcomeDecoder;
import dev.headroom.protocol.wire.Frames;
import java.io.Closeable;
import java.io.IOException;
import java.net.SocketAddress;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import org.agrona.sbe.MessageEncoderFlyweight;
import org.jspecify.annotations.Nullable;

/**
 * The simple client: names for links and classes, and one request at a time. If the connection is lost it connects again
 * and repeats the request, which is safe; a repeated release may then answer that the call is unknown. A descriptor
 * with M throws {@link BadInputException}, and changes nothing, if the controller is too old for that. For one thread.
 */
public final class HeadroomClient implements Closeable {
    private final ClientSession session;
    private final Connection connection;
    private final CallRequest.Writer writer = new CallRequest.Writer();

    private HeadroomClient(ClientSession session) {
        this.session = session;
        this.connection = session.connection();
    }

    /** Connects as {@code owner}, in whose name calls are kept. */
    public static HeadroomClient connect(SocketAddress address, String owner) throws IOException {
        return connect(Endpoint.of(address, owner));
    }

    public static HeadroomClient connect(Endpoint endpoint) throws IOException {
        return new HeadroomClient(new ClientSession(endpoint));
    }

    /** Every name that this client has heard of. */
    public Directory directory() {
        return session.directory();
    }

    /**
     * Whether the controller may have lost changes of this owner, which {@link #resync} repairs. It sends nothing, and
     * tells what the latest connection or resync was told. Any request may reconnect, so look after each one.
     *
     * @return always false with a controller of protocol version 1
     */
    public boolean mustResync() {
        return session.mustResync();
    }

    /** Reserves room for the call on all of the links, or on none. */
    public Decision admit(long callId, List<String> links, String trafficClass) throws IOException {
        return admit(callId, CallSpec.of(links, trafficClass));
    }

    public Decision admit(long callId, CallSpec call) throws IOException {
        return session.retrying(() -> decide(CallRequest.Kind.ADMIT, callId, call, 0));
    }

    /** Admits a call that expires unless it is confirmed in time. */
    public Decision hold(long callId, CallSpec call, Duration time) throws IOException {
        int millis = (int) Math.max(1, Math.min(Integer.MAX_VALUE, time.toMillis()));
        return session.retrying(() -> decide(CallRequest.Kind.ADMIT, callId, call, millis));
    }

    public Decision confirm(long callId) throws IOException {
        return session.retrying(() -> decide(CallRequest.Kind.CONFIRM, callId, null, 0));
    }

    /** Gives a live call another path or traffic; if that is refused, it keeps what it has. */
    public Decision modify(long callId, CallSpec call) throws IOException {
        return session.retrying(() -> decide(CallRequest.Kind.MODIFY, callId, call, 0));
    }

    /** Says whether such a call would be admitted now. Reserves nothing. */
    public Decision ask(List<String> links, String trafficClass) throws IOException {
        return ask(CallSpec.of(links, trafficClass));
    }

    public Decision ask(CallSpec call) throws IOException {
        return session.retrying(() -> decide(CallRequest.Kind.ASK, 0, call, 0));
    }

    public Decision release(long callId) throws IOException {
        return session.retrying(() -> decide(CallRequest.Kind.RELEASE, callId, null, 0));
    }

    /**
     * Makes the owner's calls exactly these: missing ones are installed even over the limit, and all others released.
     * Every other client of this owner is fenced off for good.
     */
    public ResyncResult resync(Map<Long, CallSpec> calls) throws IOException {
        return session.retrying(() -> {
            // Before anyone is fenced off.
            for (CallSpec call : calls.values()) {
                checkCarried(call);
            }
            session.onWelcome(connection.exchange(connection.begin(new BeginResyncEncoder(), 0), new WelcomeDecoder()));
            Map<Long, Decision> decisions = new LinkedHashMap<>();
            declare(calls, decisions, id -> true);
            int released = Pages.release(
                    connection,
                    cursor -> connection.begin(new EndResyncEncoder(), 0).cursor(cursor));
            // The calls that have just gone may have been what filled the call table.
            declare(
                    calls,
                    decisions,
                    id -> Objects.requireNonNull(decisions.get(id)).outcome() == Outcome.CALL_TABLE_FULL);
            int kept = (int) decisions.values().stream()
                    .filter(decision -> decision.outcome() == Outcome.ALREADY_ADMITTED)
                    .count();
            decisions.values().removeIf(decision -> !decision.outcome().isRefusal());
            return new ResyncResult(kept, calls.size() - kept - decisions.size(), released, decisions);
        });
    }

    public ControllerStatus status() throws IOException {
        return session.retrying(() -> ControllerStatus.of(
                connection.exchange(connection.begin(new GetStatusEncoder(), 0), new StatusDecoder())));
    }

    /** The links of the tables in force. */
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

    public LinkStatus link(String name) throws IOException {
        return session.retrying(() -> {
            int link = Operator.linkId(session, name);
            return linkStatus(session, connection.begin(new GetLinkEncoder(), 0).link(link));
        });
    }

    /** This owner's calls, with an empty owner name. One that stays up while the pages are fetched is listed exactly once. */
    public List<LiveCall> calls() throws IOException {
        return session.retrying(() -> Pages.calls(session, Frames.OWN, Frames.ANY, List.of()));
    }

    /** The commands that need the operator role. */
    public Operator operator() {
        return new Operator(session);
    }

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

    private void declare(Map<Long, CallSpec> calls, Map<Long, Decision> decisions, Predicate<Long> wanted)
            throws IOException {
        for (Map.Entry<Long, CallSpec> call : calls.entrySet()) {
            if (wanted.test(call.getKey())) {
                decisions.put(call.getKey(), decide(CallRequest.Kind.DECLARE, call.getKey(), call.getValue(), 0));
            }
        }
    }

    private void checkCarried(CallSpec call) throws IOException {
        if (call.descriptor() != null && !session.carries(call.descriptor())) {
            // The controller may have been upgraded, which only a request would show.
            session.loadNames();
            session.checkCarries(call.descriptor());
        }
    }

    private Decision decide(CallRequest.Kind kind, long callId, @Nullable CallSpec call, int holdMillis)
            throws IOException {
        if (call != null && call.hops().size() > Limits.MAX_PATH_LINKS) {
            // An empty path is refused in the same way, and still tells a resync that the call is up.
            return decide(kind, callId, new CallSpec(List.of(), null), holdMillis);
        }
        if (call != null) {
            checkCarried(call);
            if (!call.isKnownTo(session.remote())) {
                session.loadNames();
            }
        }
        writer.write(
                new CallRequest().set(kind, callId, call == null ? null : call.path(session.directory()), holdMillis),
                0,
                session);
        connection.flush();
        connection.awaitFrame();
        AnswerDecoder answer = connection.decode(new AnswerDecoder());
        Outcome outcome = CallRequest.outcome(answer);
        boolean blamed = call != null && (answer.link() != Outcome.NO_LINK || outcome == Outcome.UNKNOWN_LINK);
        return new Decision(
                outcome,
                !blamed
                        ? null
                        : Objects.requireNonNull(call).hops().stream()
                                .map(CallSpec.Hop::link)
                                .filter(name -> session.remote().linkId(name) == answer.link())
                                .findFirst()
                                .orElse(null));
    }
}
