package dev.headroom.cli.commands;

import dev.headroom.cli.console.Output;
import dev.headroom.cli.console.Result;
import dev.headroom.protocol.CallId;
import dev.headroom.protocol.client.CallSpec;
import dev.headroom.protocol.client.Decision;
import dev.headroom.protocol.client.HeadroomClient;
import dev.headroom.protocol.client.Notice;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Carries out each command over one client. Its methods throw what {@link HeadroomClient}'s do. A result has the oldest {@code mostNotices}. */
public record Commands(HeadroomClient client, int mostNotices) {
    public Result admit(CallId id, CallSpec call) throws IOException {
        return answer(client.admit(id, call), id, call);
    }

    public Result hold(CallId id, CallSpec call, Duration time) throws IOException {
        return answer(client.hold(id, call, time), id, call);
    }

    public Result modify(CallId id, CallSpec call) throws IOException {
        return answer(client.modify(id, call), id, call);
    }

    public Result ask(CallSpec call) throws IOException {
        return answer(client.ask(call), null, call);
    }

    public Result confirm(CallId id) throws IOException {
        return answer(client.confirm(id), id, null);
    }

    /** With no id, all of the owner's calls. */
    public Result renew(@Nullable CallId id) throws IOException {
        return answer(id == null ? client.renewAll() : client.renew(id), id, null);
    }

    /** With an {@code owner}, as an operator. */
    public Result release(CallId id, @Nullable String owner) throws IOException {
        return answer(owner == null ? client.release(id) : client.operator().release(owner, id), id, null);
    }

    public Result resync(Map<CallId, CallSpec> calls) throws IOException {
        return AnswerView.of(client.resyncByCallId(calls), calls.keySet());
    }

    public Result status() throws IOException {
        return StatusView.of("status", client.status(), client.links(), client.cluster());
    }

    public Result ownCalls() throws IOException {
        return CallsView.of(client.calls(), false);
    }

    /** Null stands for any. */
    public Result calls(@Nullable String owner, @Nullable String link) throws IOException {
        return CallsView.of(client.operator().calls(owner, link), true);
    }

    public Result notices() throws IOException {
        return NoticeView.waiting(client.notices(mostNotices), client.mustResync());
    }

    /** It gives those that it acknowledges, since some may have come after the last listing. One that comes meanwhile stays. */
    public Result clearNotices(long upTo) throws IOException {
        List<Notice> notices = client.notices(mostNotices).stream()
                .filter(notice -> notice.number() <= upTo)
                .toList();
        if (!notices.isEmpty()) {
            client.acknowledge(notices.get(notices.size() - 1).number());
        }
        return NoticeView.cleared(notices, client.mustResync());
    }

    /** Null stands for any. */
    public Result releaseAll(@Nullable String owner, @Nullable String link) throws IOException {
        int released = client.operator().releaseAll(owner, link);
        return new Result(
                Output.object("result", "released", "calls", released), () -> "released " + released + " calls");
    }

    public Result drain(String link, boolean draining) throws IOException {
        int calls = client.operator().drain(link, draining).calls();
        String result = draining ? "draining" : "undrained";
        return new Result(
                Output.object("result", result, "link", link, "calls", calls),
                () -> result + " " + link + ", which has " + calls + " calls");
    }

    public Result capacity(String link, long bps) throws IOException {
        return StatusView.of("capacity", link, client.operator().setCapacity(link, bps));
    }

    public Result measured(String link, long bps) throws IOException {
        return StatusView.of("measured", link, client.operator().reportLoad(link, bps));
    }

    public Result reload(Path tables) throws IOException {
        return StatusView.of(
                "reloaded",
                client.operator().reload(tables.toAbsolutePath().toString()),
                client.links(),
                client.cluster());
    }

    private Result answer(Decision decision, @Nullable CallId id, @Nullable CallSpec call) {
        return AnswerView.of(decision, id, call, client.directory());
    }
}
