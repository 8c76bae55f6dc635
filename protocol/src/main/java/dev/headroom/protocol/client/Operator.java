package dev.headroom.protocol.client;

import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.CallId;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.UserText;
import dev.headroom.protocol.sbe.AnswerDecoder;
import dev.headroom.protocol.sbe.DrainEncoder;
import dev.headroom.protocol.sbe.FaultCode;
import dev.headroom.protocol.sbe.GetLinkEncoder;
import dev.headroom.protocol.sbe.NameKind;
import dev.headroom.protocol.sbe.ReleaseCallsEncoder;
import dev.headroom.protocol.sbe.ReleaseOtherEncoder;
import dev.headroom.protocol.sbe.ReloadEncoder;
import dev.headroom.protocol.sbe.ReportLoadEncoder;
import dev.headroom.protocol.sbe.SetCapacityEncoder;
import dev.headroom.protocol.sbe.StatusDecoder;
import dev.headroom.protocol.wire.Frames;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * The commands of a {@link HeadroomClient} that reach beyond its own calls. Each may throw what that client's methods
 * throw, and throws {@link FaultException} if the client's owner lacks the operator role.
 */
public final class Operator {
    private static final int MAX_PATH_BYTES = 2048;

    private final ClientSession session;
    private final Connection connection;

    Operator(ClientSession session) {
        this.session = session;
        this.connection = session.connection();
    }

    /**
     * Lists calls, as {@link HeadroomClient#calls} does. The owner name is empty for an owner that first connected
     * during the listing.
     *
     * @param owner whose calls; null for everybody's
     * @param link which link they cross; null for any
     * @throws BadInputException if the controller knows no such owner or link
     */
    public List<LiveCall> calls(@Nullable String owner, @Nullable String link) throws IOException {
        return session.retrying(() -> {
            List<String> owners = session.names(NameKind.OWNER);
            return Pages.calls(session, ownerId(owners, owner), linkId(session, link), owners);
        });
    }

    /**
     * Releases one call of another owner, who gets a {@link Notice}.
     *
     * @return {@link Outcome#RELEASED} or {@link Outcome#UNKNOWN_CALL}
     * @throws BadInputException if the controller knows no such owner
     */
    public Decision release(String owner, long callId) throws IOException {
        return release(owner, CallId.of(callId));
    }

    /** The same for a call that may have a text. */
    public Decision release(String owner, CallId callId) throws IOException {
        return session.retrying(() -> {
            if (!callId.text().isEmpty()) {
                session.checkLatestVersion("a call's text");
            }
            int id = ownerId(session.names(NameKind.OWNER), owner);
            AnswerDecoder answer = connection.exchangeAboutOwner(
                    Connection.withCallText(
                            connection
                                    .begin(new ReleaseOtherEncoder(), 0)
                                    .callId(callId.number())
                                    .owner(id),
                            callId.text()),
                    new AnswerDecoder());
            return new Decision(answer == null ? Outcome.UNKNOWN_CALL : CallRequest.outcome(answer), null);
        });
    }

    /**
     * Releases what {@link #calls} would list; with two nulls, every call.
     *
     * @return how many were released since the connection was last lost
     * @throws BadInputException if the controller knows no such owner or link
     */
    public int releaseAll(@Nullable String owner, @Nullable String link) throws IOException {
        return session.retrying(() -> {
            int ownerId = ownerId(session.names(NameKind.OWNER), owner);
            int linkId = linkId(session, link);
            return Pages.release(
                    connection,
                    cursor -> connection
                            .begin(new ReleaseCallsEncoder(), 0)
                            .cursor(cursor)
                            .owner(ownerId)
                            .link(linkId));
        });
    }

    /**
     * Stops or resumes new calls on a link. A draining link keeps the calls that it has.
     *
     * @return the link's state afterwards
     * @throws BadInputException if the controller knows no such link
     * @throws FaultException also if a reload has removed the link, or the journal has no room
     */
    public LinkStatus drain(String link, boolean draining) throws IOException {
        return session.retrying(() -> {
            int id = linkId(session, link);
            return HeadroomClient.linkStatus(
                    session, connection.begin(new DrainEncoder(), 0).link(id).draining((short) (draining ? 1 : 0)));
        });
    }

    /**
     * Sets a link's capacity, and waits until it is in force and any calls are shed. It lasts across restarts.
     *
     * @param bps from 0 to the configured capacity
     * @return the link's state afterwards
     * @throws BadInputException for any other rate, an unknown link, or tables too old to follow a lower rate
     * @throws FaultException also if the journal has no room
     */
    public LinkStatus setCapacity(String link, long bps) throws IOException {
        return session.retryingWithValue(() -> {
            checkRate("a capacity", link, bps, 1);
            session.expectSlowReply();
            return HeadroomClient.linkStatus(
                    session,
                    connection
                            .begin(new SetCapacityEncoder(), 0)
                            .bps(bps)
                            .link(session.remote().linkId(link)));
        });
    }

    /**
     * Reports a link's mean rate since the report before, as the switch's counters give it. After a lost connection the
     * report is repeated only if the controller lacks it, so that it does not count twice.
     *
     * @param bps from 0 to the configured capacity, or up to a tenth more
     * @return the link's state afterwards
     * @throws BadInputException for any other rate, an unknown link, or tables too old to follow a lower rate
     */
    public LinkStatus reportLoad(String link, long bps) throws IOException {
        AtomicBoolean sent = new AtomicBoolean();
        return session.retryingWithValue(() -> {
            LinkStatus before = checkRate("a measured rate", link, bps, Limits.MAX_MEASURED_SHARE);
            // A measured rate of 0 also stands for no report.
            if (sent.getAndSet(true) && bps > 0 && before.measuredBps() == bps) {
                return before;
            }
            return HeadroomClient.linkStatus(
                    session,
                    connection
                            .begin(new ReportLoadEncoder(), 0)
                            .bps(bps)
                            .link(session.remote().linkId(link)));
        });
    }

    /**
     * Puts other tables in force, and waits until the calls have moved over.
     *
     * @param file the absolute path of a table file on the controller's machine
     * @return the status under the new tables
     * @throws BadInputException if the file cannot be read, has no place for a live call, or another reload is under
     *     way; the old tables stay, unless the message says that this was a repeat
     */
    public ControllerStatus reload(String file) throws IOException {
        if (file.getBytes(StandardCharsets.UTF_8).length > MAX_PATH_BYTES) {
            throw new BadInputException("a path has at most " + MAX_PATH_BYTES + " bytes, got " + UserText.quote(file));
        }
        AtomicInteger sent = new AtomicInteger();
        try {
            return session.retrying(() -> {
                session.expectSlowReply();
                sent.incrementAndGet();
                return ControllerStatus.of(connection.exchange(
                        connection.begin(new ReloadEncoder(), 0).file(file), new StatusDecoder()));
            });
        } catch (FaultException e) {
            if (e.code() == FaultCode.RELOAD_REFUSED.value()) {
                // Another member may lack the file, or still be busy with the first try.
                throw new BadInputException(e.getMessage()
                        + (sent.get() > 1 && session.hasChoice()
                                ? " (this was a repeat at another member; the status shows which tables are in force)"
                                : " (the old tables stay in force)"));
            }
            throw e;
        }
    }

    static int linkId(ClientSession session, @Nullable String link) throws IOException {
        session.loadNames();
        return id("link", session.remote().links(), link);
    }

    /** Returns the link's state. */
    private LinkStatus checkRate(String what, String link, long bps, double mostShare) throws IOException {
        int id = linkId(session, link);
        session.checkVersion(what);
        LinkStatus state = HeadroomClient.linkStatus(
                session, connection.begin(new GetLinkEncoder(), 0).link(id));
        if (state.classes().isEmpty()) {
            throw new BadInputException("there is no link " + UserText.quote(link) + "; a reload has removed it");
        }
        if (bps < 0 || (double) bps > mostShare * (double) state.configuredBps()) {
            throw new BadInputException(String.format(
                    Locale.ROOT,
                    "link %s needs %s from 0 to its configured capacity of %,d bit/s, got %,d bit/s",
                    UserText.quote(link),
                    what,
                    state.configuredBps(),
                    bps));
        }
        return state;
    }

    private static int ownerId(List<String> owners, @Nullable String owner) {
        return id("owner", owners, owner);
    }

    private static int id(String kind, List<String> names, @Nullable String name) {
        if (name == null) {
            return Frames.ANY;
        }
        List<String> inUse = names.stream().filter(known -> !known.isEmpty()).toList();
        if (!inUse.contains(name)) {
            throw new BadInputException(
                    "there is no " + kind + " " + UserText.quote(name) + "; " + UserText.suggest(name, inUse));
        }
        return names.indexOf(name);
    }
}
