package dev.headroom.protocol.client;

import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Directory;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.sbe.FaultCode;
import dev.headroom.protocol.sbe.GetNamesEncoder;
import dev.headroom.protocol.sbe.HelloEncoder;
import dev.headroom.protocol.sbe.NameKind;
import dev.headroom.protocol.sbe.NamesDecoder;
import dev.headroom.protocol.sbe.NoticesDecoder;
import dev.headroom.protocol.sbe.WelcomeDecoder;
import dev.headroom.protocol.wire.Frames;
import dev.headroom.protocol.wire.LocalAddress;
import dev.headroom.protocol.wire.PathCodec;
import java.io.Closeable;
import java.io.IOException;
import java.net.ProtocolException;
import java.net.SocketTimeoutException;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.List;

/**
 * What a client keeps across connections: its session id, its epoch and its names. The ids that it hands out for links
 * and classes never change; it translates them to those of whichever controller it reaches.
 */
final class ClientSession implements Closeable {
    /** Work on a connection that is safe to do again on another. */
    interface Attempt<T> {
        T run() throws IOException;
    }

    private final Endpoint endpoint;
    private final Failover failover;
    private final Connection connection;

    /** Lets the controller close this client's earlier connection, whose requests could otherwise arrive late. */
    private final long sessionId = new SecureRandom().nextLong() | 1;

    private Directory directory = new Directory(List.of(), List.of());
    private Directory remote = directory;
    private int[] remoteLinks = new int[0];
    private int[] remoteClasses = new int[0];
    private int[] localLinks = new int[0];
    private long epoch;
    private int version;
    private boolean mustResync;
    private boolean connecting;
    private boolean closed;

    ClientSession(Endpoint endpoint) throws IOException {
        this.endpoint = endpoint;
        connection = new Connection(!(endpoint.address() instanceof LocalAddress));
        failover = new Failover(endpoint);
        failover.begin();
        keepTrying(() -> true, true);
    }

    /** Whether there is another address to move to. */
    boolean hasChoice() {
        return failover.hasChoice();
    }

    Connection connection() {
        return connection;
    }

    Directory directory() {
        return directory;
    }

    /** The names as the controller numbers them. */
    Directory remote() {
        return remote;
    }

    /** The protocol version in use on the latest connection. */
    int version() {
        return version;
    }

    /** Refuses what a controller of version 1 would not know or, worse, would skip without a word. */
    void checkVersion(String what) {
        if (version == Frames.FIRST_VERSION) {
            throw new BadInputException(what + " needs protocol version " + PathCodec.TERMS_VERSION
                    + ", but the controller speaks version " + version + "; upgrade the controller, or do without");
        }
    }

    /** The same while no request is in flight. */
    void checkLatestVersion(String what) throws IOException {
        latestVersion();
        checkVersion(what);
    }

    /** The controller may have been upgraded, which only a request shows. None may be in flight. */
    int latestVersion() throws IOException {
        if (version == Frames.FIRST_VERSION) {
            loadNames();
        }
        return version;
    }

    CallPath toRemote(CallPath path, CallPath into) {
        return into.translationOf(path, remoteLinks, remoteClasses);
    }

    int localLink(int remoteLink) {
        return remoteLink < localLinks.length ? localLinks[remoteLink] : Outcome.NO_LINK;
    }

    boolean mustResync() {
        return mustResync;
    }

    /** Takes in the reply to a Hello or a BeginResync. */
    void onWelcome(WelcomeDecoder welcome) {
        epoch = welcome.epoch();
        version = welcome.version();
        // Version 1 lacks the field, which then reads as 255.
        mustResync = welcome.mustResync() == 1;
    }

    void onNotices(NoticesDecoder notices) {
        mustResync = notices.mustResync() == 1;
    }

    /** As {@link #retrying}, where the controller's fault BAD_VALUE is the caller's bad input. */
    <T> T retryingWithValue(Attempt<T> attempt) throws IOException {
        try {
            return retrying(attempt);
        } catch (FaultException e) {
            if (e.code() == FaultCode.BAD_VALUE.value()) {
                throw new BadInputException(String.valueOf(e.getMessage()));
            }
            throw e;
        }
    }

    /** Runs an attempt, on a new connection each time that one is lost, until the time-out. */
    <T> T retrying(Attempt<T> attempt) throws IOException {
        failover.begin();
        return keepTrying(attempt, false);
    }

    /** The same after an error outside an attempt. The time to get a connection back starts now. */
    <T> T recovering(IOException error, Attempt<T> attempt) throws IOException {
        failover.begin();
        failed(error);
        return keepTrying(attempt, false);
    }

    /** Gives the rest of an attempt the whole time-out for each reply, once the member has shown that it answers. */
    void expectSlowReply() throws IOException {
        if (hasChoice()) {
            loadNames();
            connection.patienceNanos(endpoint.timeout().toNanos());
        }
    }

    void loadNames() throws IOException {
        remote = new Directory(distinctNames(NameKind.LINK), distinctNames(NameKind.CLASS));
        directory = directory.extendedBy(remote);
        remoteLinks = directory.linkIdsIn(remote);
        remoteClasses = directory.classIdsIn(remote);
        localLinks = remote.linkIdsIn(directory);
    }

    /** By id. An owner's id that is no longer in use has an empty name. */
    List<String> names(NameKind kind) throws IOException {
        List<String> names = new ArrayList<>();
        int before;
        do {
            before = names.size();
            GetNamesEncoder request =
                    connection.begin(new GetNamesEncoder(), 0).first(before).kind(kind);
            connection.exchange(request, new NamesDecoder()).entries().forEach(entry -> names.add(entry.name()));
        } while (names.size() > before && names.size() < Frames.OWNER_IDS);
        return names;
    }

    @Override
    public void close() {
        closed = true;
        connection.close();
    }

    private <T> T keepTrying(Attempt<T> attempt, boolean first) throws IOException {
        while (true) {
            try {
                if (!connection.isOpen()) {
                    connect();
                }
                return decoding(attempt);
            } catch (IOException e) {
                failed(e);
                if ((first && failover.foundNobody()) || !failover.awaitNextTry()) {
                    throw failover.explain(e);
                }
            } finally {
                connection.patienceNanos(failover.patienceNanos());
            }
        }
    }

    /** Leaves the connection and its address, unless they outlive the fault. Rethrows what a new one cannot cure. */
    private void failed(IOException error) throws IOException {
        if (error instanceof FaultException fault && !connecting && !fault.isFenced() && !fault.isNoMajority()) {
            throw fault;
        }
        if (connecting || connection.isOpen()) {
            failover.moveOn(error);
        }
        connecting = false;
        connection.close();
        if (error instanceof SocketTimeoutException && !hasChoice()) {
            throw failover.explain(error);
        }
        if (closed || (error instanceof ProtocolException && !mayPass(error))) {
            throw error;
        }
    }

    /** NO_RESOURCE gets here only from a handshake, and another member may have room. */
    private boolean mayPass(IOException error) {
        return error instanceof FaultException fault
                && (fault.isNoMajority() || (hasChoice() && fault.code() == FaultCode.NO_RESOURCE.value()));
    }

    private List<String> distinctNames(NameKind kind) throws IOException {
        List<String> names = decoding(() -> names(kind));
        if (names.stream().distinct().count() < names.size()) {
            throw new ProtocolException("the peer gives one name to two ids; check that it is a Headroom controller");
        }
        return names;
    }

    private <T> T decoding(Attempt<T> attempt) throws IOException {
        try {
            return attempt.run();
        } catch (IndexOutOfBoundsException e) {
            throw connection.malformed();
        }
    }

    private void connect() throws IOException {
        if (closed) {
            throw new IOException("the client is closed");
        }
        connecting = true;
        connection.patienceNanos(failover.nextPatienceNanos());
        connection.open(failover.address(), endpoint.tls());
        HelloEncoder hello = connection
                .begin(new HelloEncoder(), 0)
                .version(Frames.VERSION)
                .session(sessionId)
                .epoch(epoch)
                .owner(endpoint.owner());
        onWelcome(connection.exchange(hello, new WelcomeDecoder()));
        loadNames();
        connecting = false;
    }
}
