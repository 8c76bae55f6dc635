package dev.headroom.protocol.client;

import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Descriptor;
import dev.headroom.protocol.Directory;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.sbe.CallPageDecoder;
import dev.headroom.protocol.sbe.GetCallsEncoder;
import dev.headroom.protocol.sbe.GetLinkEncoder;
import dev.headroom.protocol.sbe.GetStatusEncoder;
import dev.headroom.protocol.sbe.LinkStateDecoder;
import dev.headroom.protocol.sbe.StatusDecoder;
import dev.headroom.protocol.wire.PathCodec;
import java.io.Closeable;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The simple client: names for links and classes, and one request at a time. For one thread. */
public final class HeadroomClient implements Closeable {
    public static final Duration DEFAULT_TIMEOUT = Duration.ofSeconds(10);

    private final PipelinedClient pipeline;
    private final Connection connection;

    private HeadroomClient(PipelinedClient pipeline) {
        this.pipeline = pipeline;
        this.connection = pipeline.connection();
    }

    /** Connects as {@code owner}, in whose name calls are kept. */
    public static HeadroomClient connect(InetSocketAddress address, String owner) throws IOException {
        return connect(address, owner, DEFAULT_TIMEOUT);
    }

    public static HeadroomClient connect(InetSocketAddress address, String owner, Duration timeout) throws IOException {
        return new HeadroomClient(PipelinedClient.connect(address, owner, timeout));
    }

    public Directory directory() {
        return pipeline.directory();
    }

    /** Reserves room for the call on all of the links, or on none. */
    public Decision admit(long callId, List<String> links, String trafficClass) throws IOException {
        return decide(links, () -> pipeline.admit(callId, directory().path(links, trafficClass)));
    }

    public Decision admit(long callId, List<String> links, Descriptor descriptor) throws IOException {
        return decide(links, () -> pipeline.admit(callId, directory().path(links, descriptor)));
    }

    /** Says whether such a call would be admitted now. Reserves nothing. */
    public Decision ask(List<String> links, String trafficClass) throws IOException {
        return decide(links, () -> pipeline.ask(directory().path(links, trafficClass)));
    }

    public Decision ask(List<String> links, Descriptor descriptor) throws IOException {
        return decide(links, () -> pipeline.ask(directory().path(links, descriptor)));
    }

    public Decision release(long callId) throws IOException {
        return decide(List.of(), () -> pipeline.release(callId));
    }

    public ControllerStatus status() throws IOException {
        StatusDecoder reply = connection.exchange(connection.begin(new GetStatusEncoder()), new StatusDecoder());
        return new ControllerStatus(
                HexFormat.of().toHexDigits(reply.tables()),
                (int) reply.calls(),
                (int) reply.maxCalls(),
                reply.requests(),
                reply.allocatedBytes());
    }

    public LinkStatus link(String name) throws IOException {
        GetLinkEncoder request =
                connection.begin(new GetLinkEncoder()).link(directory().linkId(name));
        Map<String, LinkStatus.ClassStatus> classes = new LinkedHashMap<>();
        LinkStateDecoder state = connection.exchange(request, new LinkStateDecoder());
        int signalled = (int) state.signalledCalls();
        for (LinkStateDecoder.ClassesDecoder entry : state.classes()) {
            classes.put(
                    directory().classes().get(entry.trafficClass()),
                    new LinkStatus.ClassStatus((int) entry.calls(), (int) entry.room()));
        }
        return new LinkStatus(
                signalled
                        + classes.values().stream()
                                .mapToInt(LinkStatus.ClassStatus::calls)
                                .sum(),
                signalled,
                classes);
    }

    /** This owner's calls. One that stays up while the pages are fetched is listed exactly once. */
    public List<LiveCall> calls() throws IOException {
        List<LiveCall> calls = new ArrayList<>();
        long cursor = 0;
        do {
            CallPageDecoder page =
                    connection.exchange(connection.begin(new GetCallsEncoder()).cursor(cursor), new CallPageDecoder());
            cursor = page.cursor();
            for (CallPageDecoder.CallsDecoder call : page.calls()) {
                CallPath path = new CallPath();
                page.limit(new PathCodec()
                        .read(page.buffer(), page.limit(), page.buffer().capacity(), path));
                calls.add(LiveCall.of(call.callId(), path, directory()));
            }
        } while (cursor != 0);
        return calls;
    }

    @Override
    public void close() {
        pipeline.close();
    }

    private interface Request {
        long queue() throws IOException;
    }

    private Decision decide(List<String> links, Request request) throws IOException {
        if (links.size() > Limits.MAX_PATH_LINKS) {
            return new Decision(Outcome.BAD_PATH, null);
        }
        request.queue();
        List<Decision> answers = new ArrayList<>();
        pipeline.await((requestId, outcome, link) -> answers.add(new Decision(outcome, blamed(links, outcome, link))));
        return answers.get(0);
    }

    private @Nullable String blamed(List<String> links, Outcome outcome, int link) {
        if (link == Outcome.NO_LINK && outcome != Outcome.UNKNOWN_LINK) {
            return null;
        }
        return links.stream()
                .filter(name -> directory().linkId(name) == link)
                .findFirst()
                .orElse(null);
    }
}
