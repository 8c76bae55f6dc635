package dev.headroom.harness.soak;

import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Directory;
import dev.headroom.protocol.client.LinkStatus;
import dev.headroom.protocol.client.LiveCall;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;

/** The calls of all of a cluster's clients, against which each member's state is checked. All owners use the same ids. */
final class ClusterCalls {
    private static final Directory NAMES = new Directory(CallWindow.LINKS, List.of(CallWindow.CLASS));

    /** What one member lists. */
    record Listing(List<LiveCall> calls, Map<String, LinkStatus> links) {
        List<String> order() {
            return calls.stream().map(call -> call.owner() + " " + call.id()).toList();
        }
    }

    private final int limit;
    private final List<CallLedger> ledgers;

    ClusterCalls(int owners, int limit, long seed) {
        this.limit = limit;
        AtomicInteger up = new AtomicInteger();
        SplittableRandom random = new SplittableRandom(seed);
        ledgers = IntStream.range(0, owners)
                .mapToObj(number -> new CallLedger("soak-" + number, limit / owners, limit, up, random.split()))
                .toList();
    }

    List<CallLedger> ledgers() {
        return ledgers;
    }

    long total(ToLongFunction<CallLedger> figure) {
        return ledgers.stream().mapToLong(figure).sum();
    }

    /** Takes each member's listing, for when no request is in flight and the last admit was refused. */
    void check(List<Listing> listings) throws IOException {
        for (int member = 0; member < listings.size(); member++) {
            Listing listing = listings.get(member);
            try {
                check(listing);
                require(
                        listing.order().equals(listings.get(0).order()),
                        "the calls are in another order than on member 0");
                require(
                        listing.links.equals(listings.get(0).links),
                        "the links are " + listing.links + ", but on member 0 " + listings.get(0).links);
            } catch (IOException e) {
                throw new IOException("on member " + member + ", " + e.getMessage(), e);
            }
        }
    }

    private void check(Listing listing) throws IOException {
        int calls = listing.calls.size();
        require(calls <= limit, calls + " calls are up, past the link's limit of " + limit);
        int owned = 0;
        for (CallLedger ledger : ledgers) {
            List<Long> ids = listing.calls.stream()
                    .filter(call -> call.owner().equals(ledger.owner()))
                    .map(LiveCall::id)
                    .toList();
            ledger.check(ids);
            owned += ids.size();
        }
        require(owned == calls, "a call is up whose owner has never asked for one");
        require(calls == limit, "an admit was refused with " + calls + " calls up, below the limit of " + limit);
        CallPath path = new CallPath();
        long hops = 0;
        for (LiveCall call : listing.calls) {
            if (!call.spec().path(NAMES).sameAs(CallWindow.pathOf(call.id(), path))) {
                throw new IOException("call " + call.id() + " of " + call.owner() + " has changed");
            }
            hops += path.length();
        }
        require(
                listing.links.values().stream().mapToLong(LinkStatus::calls).sum() == hops,
                "the links' counts do not match the calls");
    }

    private static void require(boolean condition, String otherwise) throws IOException {
        if (!condition) {
            throw new IOException(otherwise);
        }
    }
}
