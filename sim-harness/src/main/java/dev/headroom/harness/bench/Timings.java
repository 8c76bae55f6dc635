package dev.headroom.harness.bench;

import dev.headroom.precompute.Progress;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.HdrHistogram.Histogram;

/** The timed rounds of one server. */
public record Timings(List<Round> rounds) {
    private static final int FILL_REQUESTS = 1024;

    /** With no round yet. */
    public Timings() {
        this(new ArrayList<>());
    }

    /** Round-trip times in microseconds. */
    public record Latency(double p50, double p90, double p99, double p999, double p9999, double max) {
        public static final List<String> NAMES = List.of("p50", "p90", "p99", "p99.9", "p99.99", "max");

        /** In the order of {@link #NAMES}. */
        public List<String> fields() {
            return DoubleStream.of(p50, p90, p99, p999, p9999, max)
                    .mapToObj(micros ->
                            String.format(Locale.ROOT, micros < 1 ? "%.3f" : micros < 10 ? "%.2f" : "%.1f", micros))
                    .toList();
        }
    }

    /** Brings a server to the state that is to be timed, and then sends it this many requests. */
    public static void warmUp(List<? extends BenchClient> clients, Pace pace, int requests) throws IOException {
        while (clients.stream().anyMatch(BenchClient::isFilling)) {
            Round.run(clients, Pace.closed(FILL_REQUESTS / 4), FILL_REQUESTS * clients.size());
        }
        Round.run(clients, pace, requests);
    }

    /** The servers take turns, so that a change in the machine's load touches them all. */
    public static List<Timings> alternate(
            List<List<? extends BenchClient>> servers, Pace pace, int rounds, int requestsPerRound, Progress progress)
            throws IOException {
        List<Timings> all = servers.stream().map(any -> new Timings()).toList();
        progress.advance("timing", 0, rounds);
        for (int round = 1; round <= rounds; round++) {
            for (int server = 0; server < servers.size(); server++) {
                all.get(server).rounds.add(Round.run(servers.get(server), pace, requestsPerRound));
            }
            progress.advance("timing", round, rounds);
        }
        return all;
    }

    public static ToDoubleFunction<Round> percentile(double percent) {
        return round -> round.nanos().getValueAtPercentile(percent) / 1e3;
    }

    public Spread of(ToDoubleFunction<Round> figure) {
        return Spread.of(rounds.stream().mapToDouble(figure));
    }

    /** Each round's figure over that of the peer's round beside it. */
    public Spread against(Timings peer, ToDoubleFunction<Round> figure) {
        return against(figure, peer, figure);
    }

    /** The same, with another figure of the peer's. */
    public Spread against(ToDoubleFunction<Round> figure, Timings peer, ToDoubleFunction<Round> peers) {
        return Spread.of(IntStream.range(0, rounds.size())
                .mapToDouble(at -> figure.applyAsDouble(rounds.get(at)) / peers.applyAsDouble(peer.rounds.get(at))));
    }

    /** All rounds together. */
    public Histogram nanos() {
        Histogram all = new Histogram(rounds.get(0).nanos());
        rounds.forEach(round -> all.add(round.nanos()));
        return all;
    }

    public Latency latency() {
        Histogram all = nanos();
        double[] micros = DoubleStream.of(50, 90, 99, 99.9, 99.99, 100)
                .map(percent -> all.getValueAtPercentile(percent) / 1e3)
                .toArray();
        return new Latency(micros[0], micros[1], micros[2], micros[3], micros[4], micros[5]);
    }
}
