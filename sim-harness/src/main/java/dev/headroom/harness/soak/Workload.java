package dev.headroom.harness.soak;

import dev.headroom.protocol.client.HeadroomClient;
import dev.headroom.protocol.client.LinkStatus;
import dev.headroom.protocol.client.LiveCall;
import java.io.IOException;
import java.net.SocketAddress;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The calls of all connections, kept across restarts. The connections of one owner each have their own range of ids, and all
 * owners use the same ranges, so a controller that mixes owners up fails the check.
 */
final class Workload {
    private static final int MOST_OWNERS = 8;

    /** More ids than one connection uses in the longest run. */
    private static final long IDS_PER_CONNECTION = 1_000_000_000_000L;

    private final List<CallWindow> windows;
    private final List<CallWindow> checked;
    private final int owners;

    /** Shares the calls evenly between the connections. Each needs at least one. The window of another process is only checked. */
    Workload(int calls, int connections, CallWindow ofAnotherProcess) {
        owners = Math.min(connections, MOST_OWNERS);
        windows = IntStream.range(0, connections)
                .mapToObj(number -> new CallWindow(
                        "soak-" + number % owners,
                        number / owners * IDS_PER_CONNECTION,
                        (calls + number) / connections))
                .toList();
        checked = Stream.concat(windows.stream(), Stream.of(ofAnotherProcess)).toList();
    }

    /** One for each connection of this process. */
    List<CallWindow> windows() {
        return windows;
    }

    int owners() {
        return owners;
    }

    long total(ToLongFunction<CallWindow> figure) {
        return checked.stream().mapToLong(figure).sum();
    }

    /** Checks every call and the links' counts on a controller that has just started, and goes on from what it has. */
    void resume(SocketAddress controller) throws IOException {
        long hops = 0;
        for (String owner : checked.stream().map(CallWindow::owner).distinct().toList()) {
            hops += resume(controller, owner);
        }
        // This also finds a call that is booked under an owner or an id that no connection uses.
        try (HeadroomClient client =
                HeadroomClient.connect(controller, windows.get(0).owner())) {
            if (client.links().values().stream().mapToLong(LinkStatus::calls).sum() != hops) {
                throw new IOException("after a kill, the links' counts do not match the calls");
            }
        }
    }

    private long resume(SocketAddress controller, String owner) throws IOException {
        try (HeadroomClient client = HeadroomClient.connect(controller, owner)) {
            Map<Long, List<LiveCall>> byFirstId = client.calls().stream()
                    .sorted(Comparator.comparingLong(LiveCall::id))
                    .collect(Collectors.groupingBy(call -> call.id() - call.id() % IDS_PER_CONNECTION));
            long hops = 0;
            for (CallWindow window : checked) {
                if (window.owner().equals(owner)) {
                    hops += window.resume(byFirstId.getOrDefault(window.firstId(), List.of()), client.directory());
                }
            }
            return hops;
        }
    }
}
