package dev.headroom.harness.replay;

import dev.headroom.harness.estimate.Timeline;
import dev.headroom.precompute.Progress;
import dev.headroom.precompute.input.config.Configuration;
import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.client.AnswerHandler;
import dev.headroom.protocol.client.PipelinedClient;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.ProtocolException;
import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.PriorityQueue;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.HdrHistogram.Histogram;

/**
 * Plays a control plane: offers the calls in order of time, as fast as the controller answers, and releases those it
 * admitted. A call that ends when another starts is released first.
 */
final class Player implements AnswerHandler {
    /** A request in flight. The call's place in the log is its id. */
    private record Sent(int call, boolean admit) {}

    /** About this many admits are sent alone, to time them. */
    private static final int TIMED_ADMITS = 2000;

    private final PipelinedClient client;
    private final List<LoggedCall> calls;
    private final Configuration configuration;
    private final Map<LoggedCall.Route, CallPath> paths = new HashMap<>();
    private final Deque<Sent> inFlight = new ArrayDeque<>();
    private final BitSet admitted = new BitSet();
    private final Map<String, Timeline> timelines = new LinkedHashMap<>();
    private final Map<String, Map<String, Integer>> refusals = new HashMap<>();
    private final Histogram roundTripNanos = new Histogram(2);
    private int answeredAdmits;

    /** The configuration has just the links that the calls use. */
    Player(PipelinedClient client, List<LoggedCall> calls, Configuration configuration) {
        this.client = client;
        this.calls = calls;
        this.configuration = configuration;
        configuration.links().forEach((name, link) -> timelines.put(name, new Timeline(link)));
    }

    void play(Progress progress) throws IOException {
        PriorityQueue<Integer> byEnd = new PriorityQueue<>(
                Comparator.comparingLong((Integer call) -> calls.get(call).endMicros())
                        .thenComparing(call -> call));
        for (int call = 0; call < calls.size(); call++) {
            while (!byEnd.isEmpty()
                    && calls.get(byEnd.element()).endMicros() <= calls.get(call).startMicros()) {
                release(byEnd.remove());
            }
            boolean timed = call % (calls.size() / TIMED_ADMITS + 1) == 0;
            awaitFewerThan(timed ? 1 : PipelinedClient.MAX_IN_FLIGHT);
            client.admit(
                    call,
                    paths.computeIfAbsent(
                            calls.get(call).route(),
                            route -> client.directory().path(route.links(), route.trafficClass())));
            inFlight.add(new Sent(call, true));
            if (timed) {
                long sent = System.nanoTime();
                client.await(this);
                roundTripNanos.recordValue(System.nanoTime() - sent);
            }
            byEnd.add(call);
            progress.advance("offering calls", call + 1L, calls.size());
        }
        while (!byEnd.isEmpty()) {
            release(byEnd.remove());
        }
        awaitFewerThan(1);
        double end =
                seconds(calls.stream().mapToLong(LoggedCall::endMicros).max().orElseThrow());
        timelines.values().forEach(timeline -> timeline.extendTo(end));
    }

    Map<String, ReplayReport.ClassReport> classes() {
        Map<String, ReplayReport.ClassReport> classes = new TreeMap<>();
        calls.stream()
                .collect(Collectors.groupingBy(call -> call.route().trafficClass(), Collectors.counting()))
                .forEach((name, offered) -> classes.put(
                        name, new ReplayReport.ClassReport(offered.intValue(), refusals.getOrDefault(name, Map.of()))));
        return classes;
    }

    double[] refusedAt() {
        return IntStream.range(0, calls.size())
                .filter(call -> !admitted.get(call))
                .mapToDouble(call -> seconds(calls.get(call).startMicros()))
                .toArray();
    }

    Histogram roundTripNanos() {
        return roundTripNanos;
    }

    Map<String, Timeline> timelines() {
        return timelines;
    }

    @Override
    public void onAnswer(long requestId, Outcome outcome, int link) {
        Sent sent = inFlight.remove();
        LoggedCall call = calls.get(sent.call());
        answeredAdmits += sent.admit() ? 1 : 0;
        if (sent.admit() && (outcome == Outcome.ADMITTED || outcome == Outcome.ALREADY_ADMITTED)) {
            admitted.set(sent.call());
            count(call.route(), call.startMicros(), 1);
        } else if (!sent.admit()) {
            count(call.route(), call.endMicros(), -1);
        } else if (outcome.isRefusal() && outcome != Outcome.ID_IN_USE) {
            refusals.computeIfAbsent(call.route().trafficClass(), any -> new TreeMap<>())
                    .merge(outcome.label(), 1, Integer::sum);
        } else {
            throw new UncheckedIOException(new ProtocolException("the controller answered " + outcome.label()
                    + " for call " + sent.call() + "; is another replay using it?"));
        }
    }

    private void release(int call) throws IOException {
        while (answeredAdmits <= call) {
            client.await(this);
        }
        if (admitted.get(call)) {
            awaitFewerThan(PipelinedClient.MAX_IN_FLIGHT);
            client.release(call);
            inFlight.add(new Sent(call, false));
        }
    }

    private void awaitFewerThan(int requests) throws IOException {
        while (client.inFlight() >= requests) {
            client.await(this);
        }
    }

    private void count(LoggedCall.Route route, long atMicros, int by) {
        for (String link : route.links()) {
            int classIndex = configuration.link(link, "the call log").indexOf(route.trafficClass(), "the call log");
            Objects.requireNonNull(timelines.get(link)).change(seconds(atMicros), classIndex, by);
        }
    }

    private double seconds(long micros) {
        return (micros - calls.get(0).startMicros()) / 1e6;
    }
}
