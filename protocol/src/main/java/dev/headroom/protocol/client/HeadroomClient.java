package dev.headroom.protocol.client;

import dev.headroom.protocol.Directory;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.sbe.CallPageDecoder;
import dev.headroom.protocol.sbe.GetCallsEncoder;
import dev.headroom.protocol.sbe.GetLinkEncoder;
import dev.headroom.protocol.sbe.GetStatusEncoder;
import dev.headroom.protocol.sbe.LinkStateDecoder;
import dev.headroom.protocol.sbe.StatusDecoder;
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
        if (links.size() > Limits.MAX_PATH_LINKS) {
            return new Decision(Outcome.BAD_PATH, null);
        }
        pipeline.admit(callId, directory().path(links, trafficClass));
        return decision(links);
    }

    /** Says whether such a call would be admitted now. Reserves nothing. */
    public Decision ask(List<String> links, String trafficClass) throws IOException {
        if (links.size() > Limits.MAX_PATH_LINKS) {
            return new Decision(Outcome.BAD_PATH, null);
        }
        pipeline.ask(directory().path(links, trafficClass));
        return decision(links);
    }

    public Decision release(long callId) throws IOException {
        pipeline.release(callId);
        return decision(List.of());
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
        for (LinkStateDecoder.ClassesDecoder entry :
                connection.exchange(request, new LinkStateDecoder()).classes()) {
            classes.put(
                    directory().classes().get(entry.trafficClass()),
                    new LinkStatus.ClassStatus((int) entry.calls(), (int) entry.room()));
        }
        return new LinkStatus(
                classes.values().stream()
                        .mapToInt(LinkStatus.ClassStatus::calls)
                        .sum(),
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
                List<LiveCall.Hop> hops = new ArrayList<>();
                for (CallPageDecoder.CallsDecoder.HopsDecoder hop : call.hops()) {
                    hops.add(new LiveCall.Hop(
                            directory().links().get(hop.link()),
                            directory().classes().get(hop.trafficClass())));
                }
                calls.add(new LiveCall(call.callId(), hops));
            }
        } while (cursor != 0);
        return calls;
    }

    @Override
    public void close() {
        pipeline.close();
    }

    private Decision decision(List<String> links) throws IOException {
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
