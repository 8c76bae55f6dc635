package dev.headroom.protocol.client;

import dev.headroom.protocol.CallId;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.sbe.BeginResyncEncoder;
import dev.headroom.protocol.sbe.EndResyncEncoder;
import dev.headroom.protocol.sbe.WelcomeDecoder;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.LongPredicate;

/** One attempt to make an owner's calls exactly those that it declares. */
final class Resync {
    private final ClientSession session;
    private final CallAsker asker;
    private final Map<CallId, CallSpec> calls;
    private final Map<Long, Decision> decisions = new LinkedHashMap<>();

    Resync(ClientSession session, CallAsker asker, Map<CallId, CallSpec> calls) {
        this.session = session;
        this.asker = asker;
        this.calls = calls;
    }

    ResyncResult run() throws IOException {
        // Checked first, so that a resync that cannot be sent fences nobody off.
        for (Map.Entry<CallId, CallSpec> call : calls.entrySet()) {
            asker.checked(CallRequest.Kind.DECLARE, call.getKey(), call.getValue(), 0);
        }
        Connection connection = session.connection();
        session.onWelcome(connection.exchange(connection.begin(new BeginResyncEncoder(), 0), new WelcomeDecoder()));
        declare(id -> true);
        int released = Pages.release(
                connection,
                cursor -> connection.begin(new EndResyncEncoder(), 0).cursor(cursor));
        // The calls that have just gone may have been what filled the call table.
        declare(id -> Objects.requireNonNull(decisions.get(id)).outcome() == Outcome.CALL_TABLE_FULL);
        int kept = (int) decisions.values().stream()
                .filter(decision -> decision.outcome() == Outcome.ALREADY_ADMITTED)
                .count();
        decisions.values().removeIf(decision -> !decision.outcome().isRefusal());
        return new ResyncResult(kept, calls.size() - kept - decisions.size(), released, decisions);
    }

    private void declare(LongPredicate wanted) throws IOException {
        for (Map.Entry<CallId, CallSpec> call : calls.entrySet()) {
            if (wanted.test(call.getKey().number())) {
                decisions.put(
                        call.getKey().number(),
                        asker.decide(CallRequest.Kind.DECLARE, call.getKey(), call.getValue(), 0));
            }
        }
    }
}
