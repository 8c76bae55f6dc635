package dev.headroom.harness.soak;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Directory;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.client.CallSpec;
import dev.headroom.protocol.client.LinkStatus;
import dev.headroom.protocol.client.LiveCall;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A list stands in for the cluster, and each test gives it one fault. */
class ClusterCallsTest {
    private static final Directory NAMES = new Directory(CallWindow.LINKS, List.of(CallWindow.CLASS));
    private static final int LIMIT = 40;

    private final ClusterCalls calls = new ClusterCalls(2, LIMIT, 1);
    private final CallLedger ledger = calls.ledgers().get(0);
    private final List<LiveCall> up = new ArrayList<>();
    private final List<LiveCall> released = new ArrayList<>();
    private int limit = LIMIT;

    @BeforeEach
    void loadTheLink() throws IOException {
        load();
        fill();
    }

    @Test
    void aSoundClusterPassesAlsoWhenRequestsInDoubtAreCarriedOutTwice() throws IOException {
        List<Outcome> outcomes = new ArrayList<>();
        for (int round = 0; round < 20; round++) {
            List<CallLedger.Request> requests =
                    Stream.generate(() -> ledger.next(0)).limit(8).toList();
            requests.subList(0, round % 8).forEach(request -> decide(ledger, request));
            ledger.onReconnect();
            for (CallLedger.Request request : requests) {
                outcomes.add(decide(ledger, request));
                ledger.onAnswer(outcomes.get(outcomes.size() - 1));
            }
        }
        fill();

        calls.check(List.of(
                listing(up),
                listing(up.stream().map(call -> call(call.owner(), call.id())).toList())));
        assertThat(outcomes).contains(Outcome.ALREADY_ADMITTED, Outcome.UNKNOWN_CALL, Outcome.CALL_LIMIT);
    }

    @Test
    void anAdmitThatIsCarriedOutTwiceOnOneConnectionFails() throws IOException {
        up.clear();
        ledger.nextAdmit(0);
        ledger.onReconnect();
        CallLedger.Request afterTheReconnect = ledger.nextAdmit(0);
        ledger.onAnswer(Outcome.CALL_LIMIT);
        decide(ledger, afterTheReconnect);

        assertThatIOException()
                .isThrownBy(() -> ledger.onAnswer(decide(ledger, afterTheReconnect)))
                .withMessageContaining("carried out twice");
    }

    @Test
    void aLostCallFailsAtItsRelease() {
        limit = 0;
        up.clear();

        assertThatIOException().isThrownBy(this::load).withMessageContaining("unknown at its first release");
    }

    @Test
    void oneCallPastTheLimitFailsAtOnce() {
        limit++;

        assertThatIOException().isThrownBy(this::fill).withMessageContaining("admitted past the link's limit");
    }

    @Test
    void roomThatHasLeakedFails() throws IOException {
        limit--;
        load();
        fill();

        assertFails(list -> {}, "refused with 39 calls up");
    }

    @Test
    void aMemberThatListsOtherCallsFails() {
        LiveCall first = up.get(0);

        assertFails(list -> list.remove(0), "on member 1, call " + first.id() + " of " + first.owner(), "is lost");
        assertFails(list -> list.add(released.get(0)), "41 calls are up, past the link's limit");
        assertFails(list -> list.set(0, call(first.owner(), 1_000_000)), "never asked for");
        assertFails(
                list -> list.set(0, new LiveCall(first.owner(), first.id(), CallSpec.of(List.of("north"), "voice"), 0)),
                "has changed");
        assertFails(list -> Collections.swap(list, 0, 1), "another order");
        LiveCall back = released.stream()
                .filter(call -> call.owner().equals(first.owner()))
                .findFirst()
                .orElseThrow();
        assertFails(list -> list.set(0, back), "is up, but was released");
    }

    @Test
    void aCallOfAStrangeOwnerFails() throws IOException {
        limit--;
        load();
        fill();

        assertFails(list -> list.add(call("stranger", 0)), "whose owner has never asked");
    }

    @Test
    void aMemberWithAnotherLinkStateFails() {
        int hops = hops(up);

        assertThatIOException()
                .isThrownBy(() -> calls.check(List.of(listing(up, hops + 1, 0))))
                .withMessageContaining("counts do not match");
        assertThatIOException()
                .isThrownBy(() -> calls.check(List.of(listing(up), listing(up, hops, 1))))
                .withMessageContaining("on member 1, the links are");
    }

    private void assertFails(Consumer<List<LiveCall>> fault, String... words) {
        List<LiveCall> faulty = new ArrayList<>(up);
        fault.accept(faulty);
        List<ClusterCalls.Listing> listings =
                up.size() == LIMIT ? List.of(listing(up), listing(faulty)) : List.of(listing(faulty));
        assertThatIOException().isThrownBy(() -> calls.check(listings)).withMessageContainingAll(words);
    }

    private void load() throws IOException {
        for (int request = 0; request < 1000; request++) {
            CallLedger next = calls.ledgers().get(request % 2);
            next.onAnswer(decide(next, next.next(0)));
        }
    }

    private void fill() throws IOException {
        for (long refusals = ledger.refusals(); ledger.refusals() == refusals; ) {
            ledger.onAnswer(decide(ledger, ledger.nextAdmit(0)));
        }
    }

    private Outcome decide(CallLedger of, CallLedger.Request request) {
        LiveCall call = call(of.owner(), request.callId());
        Predicate<LiveCall> same =
                other -> other.id() == call.id() && other.owner().equals(call.owner());
        if (!request.isAdmit()) {
            released.add(call);
            return up.removeIf(same) ? Outcome.RELEASED : Outcome.UNKNOWN_CALL;
        }
        if (up.stream().anyMatch(same)) {
            return Outcome.ALREADY_ADMITTED;
        }
        return up.size() < limit && up.add(call) ? Outcome.ADMITTED : Outcome.CALL_LIMIT;
    }

    private static LiveCall call(String owner, long id) {
        return new LiveCall(owner, id, CallSpec.of(CallWindow.pathOf(id, new CallPath()), NAMES), 0);
    }

    private static int hops(List<LiveCall> list) {
        return list.stream().mapToInt(call -> call.spec().hops().size()).sum();
    }

    private static ClusterCalls.Listing listing(List<LiveCall> list) {
        return listing(list, hops(list), 0);
    }

    private static ClusterCalls.Listing listing(List<LiveCall> list, int hops, long loadBps) {
        return new ClusterCalls.Listing(
                list, Map.of("east", new LinkStatus(hops, 0, false, false, 1, loadBps, Map.of())));
    }
}
