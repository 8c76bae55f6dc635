package dev.headroom.protocol.client;

import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Priority;
import dev.headroom.protocol.sbe.CallPageDecoder;
import dev.headroom.protocol.sbe.GetCallsEncoder;
import dev.headroom.protocol.sbe.ReleasedDecoder;
import dev.headroom.protocol.sbe.TermsDecoder;
import dev.headroom.protocol.wire.PathCodec;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.agrona.sbe.MessageEncoderFlyweight;

/** The requests that go through the call table a page at a time. */
final class Pages {
    interface Request {
        MessageEncoderFlyweight at(long cursor) throws IOException;
    }

    private Pages() {}

    /** Returns how many calls were released. */
    static int release(Connection connection, Request request) throws IOException {
        long released = 0;
        long cursor = 0;
        do {
            ReleasedDecoder page = connection.exchangeAboutOwner(request.at(cursor), new ReleasedDecoder());
            if (page == null) {
                break;
            }
            released += page.calls();
            cursor = page.cursor();
        } while (cursor != 0);
        return (int) released;
    }

    static List<LiveCall> calls(ClientSession session, int owner, int link, List<String> ownerNames)
            throws IOException {
        session.loadNames();
        Connection connection = session.connection();
        PathCodec paths = new PathCodec();
        CallPath path = new CallPath();
        List<LiveCall> calls = new ArrayList<>();
        long cursor = 0;
        do {
            CallPageDecoder page = connection.exchangeAboutOwner(
                    connection
                            .begin(new GetCallsEncoder(), 0)
                            .cursor(cursor)
                            .owner(owner)
                            .link(link),
                    new CallPageDecoder());
            if (page == null) {
                break;
            }
            cursor = page.cursor();
            for (CallPageDecoder.CallsDecoder call : page.calls()) {
                int entryEnd = page.limit();
                int end = paths.read(page.buffer(), entryEnd, page.buffer().capacity(), session.version(), path);
                if (end < 0) {
                    throw connection.malformed();
                }
                page.limit(end);
                String text = call.callText();
                TermsDecoder terms = call.terms();
                if (terms != null) {
                    paths.readTerms(page.buffer(), terms.offset(), entryEnd, session.version(), path.terms());
                }
                CallSpec spec = CallSpec.of(path, session.remote());
                calls.add(new LiveCall(
                        call.owner() < ownerNames.size() ? ownerNames.get(call.owner()) : "",
                        call.callId(),
                        // So that a plain call equals the one that was admitted.
                        Priority.DEFAULT.equals(spec.priority()) ? spec.withPriority(null) : spec,
                        call.holdMillis(),
                        terms == null ? 0 : call.graceMillis(),
                        text));
            }
        } while (cursor != 0);
        return calls;
    }
}
