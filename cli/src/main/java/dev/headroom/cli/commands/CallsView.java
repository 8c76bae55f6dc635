package dev.headroom.cli.commands;

import dev.headroom.cli.console.CallText;
import dev.headroom.cli.console.IdText;
import dev.headroom.cli.console.Json;
import dev.headroom.cli.console.Output;
import dev.headroom.cli.console.Result;
import dev.headroom.cli.console.TextTable;
import dev.headroom.protocol.Priority;
import dev.headroom.protocol.client.LiveCall;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** Shows live calls: by owner, and then those with numbers before those with texts. */
final class CallsView {
    private static final Comparator<LiveCall> ORDER = Comparator.comparing(LiveCall::owner)
            .thenComparing(LiveCall::text)
            .thenComparing(LiveCall::id, Long::compareUnsigned);

    private CallsView() {}

    static Result of(List<LiveCall> calls, boolean withOwners) {
        List<LiveCall> sorted = calls.stream().sorted(ORDER).toList();
        return new Result(
                Output.object("result", "calls", "calls", Json.mapped(sorted, call -> json(call, withOwners))),
                () -> text(sorted, withOwners));
    }

    private static Map<String, Object> json(LiveCall call, boolean withOwner) {
        Priority priority = Objects.requireNonNullElse(call.spec().priority(), Priority.DEFAULT);
        return Output.object(
                "owner", withOwner ? call.owner() : null,
                "id", IdText.json(call.callId()),
                "links", CallText.links(call.spec()),
                "classes", CallText.classes(call.spec()),
                "hold_ms", call.holdMillis() == 0 ? null : call.holdMillis(),
                "setup_priority", priority.setup(),
                "holding_priority", priority.holding(),
                "lease_ms",
                        call.spec().lease() == null ? null : call.spec().lease().toMillis(),
                "grace_ms", call.graceMillis() == 0 ? null : call.graceMillis());
    }

    private static String text(List<LiveCall> calls, boolean withOwners) {
        TextTable table =
                new TextTable().row(withOwners ? new Object[] {"owner", "id", "call"} : new Object[] {"id", "call"});
        for (LiveCall call : calls) {
            String id = IdText.format(call.callId());
            String text = CallText.format(call.spec())
                    + CallText.terms(call.spec())
                    + (call.holdMillis() == 0 ? "" : " (held for " + call.holdMillis() + " ms more)")
                    + (call.graceMillis() == 0 ? "" : " (preempted; its grace ends in " + call.graceMillis() + " ms)");
            table.row(withOwners ? new Object[] {call.owner(), id, text} : new Object[] {id, text});
        }
        return table.toString();
    }
}
