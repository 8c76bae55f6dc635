package dev.headroom.harness.bench;

import dev.headroom.controller.engine.Engine;
import dev.headroom.controller.journal.Storage;
import dev.headroom.harness.ControllerProcess;
import dev.headroom.harness.PeerProcess;
import dev.headroom.harness.ScratchFolder;
import dev.headroom.precompute.Precompute;
import dev.headroom.precompute.Progress;
import dev.headroom.precompute.config.Configuration;
import dev.headroom.precompute.config.Link;
import dev.headroom.precompute.config.Method;
import dev.headroom.precompute.traffic.Constant;
import dev.headroom.precompute.traffic.OnOff;
import dev.headroom.precompute.traffic.TrafficClass;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.client.Endpoint;
import dev.headroom.protocol.client.HeadroomClient;
import dev.headroom.protocol.client.PipelinedClient;
import dev.headroom.protocol.table.TableFile;
import dev.headroom.protocol.table.Tables;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import org.HdrHistogram.Histogram;

/** Times round trips to a controller and to a bare echo, each in its own process, in alternating rounds. */
public final class Bench {
    private static final int ROUNDS = 10;
    private static final int SIGNIFICANT_DIGITS = 3;

    /** Round-trip times in microseconds. */
    public record Latency(double p50, double p90, double p99, double p999, double p9999, double max) {
        static Latency of(Histogram nanos) {
            DoubleUnaryOperator micros = percentile -> nanos.getValueAtPercentile(percentile) / 1e3;
            return new Latency(
                    micros.applyAsDouble(50),
                    micros.applyAsDouble(90),
                    micros.applyAsDouble(99),
                    micros.applyAsDouble(99.9),
                    micros.applyAsDouble(99.99),
                    micros.applyAsDouble(100));
        }
    }

    /** Allocation is that of the controller's decision thread. */
    public record Result(
            long requests,
            Latency controllerMicros,
            Latency echoMicros,
            double p50VsEcho,
            double p99VsEcho,
            double requestsPerSecond,
            double allocatedBytesPerRequest) {}

    private Bench() {}

    /** Times about this many requests, after half as many to warm up. */
    public static Result run(int requests, Progress progress) throws IOException {
        Tables tables = Precompute.build(configuration(), progress);
        try (ScratchFolder scratch = new ScratchFolder()) {
            Path tableFile = scratch.path().resolve("bench.tables");
            TableFile.write(tables, tableFile);
            try (PeerProcess server = ControllerProcess.start(
                            tableFile,
                            Storage.in(scratch.path().resolve("data")),
                            Engine.DEFAULT_MAX_CALLS,
                            List.of());
                    PeerProcess echoServer = new PeerProcess(EchoServer.class, List.of());
                    HeadroomClient observer = HeadroomClient.connect(server.address(), "bench");
                    PipelinedClient client = PipelinedClient.connect(Endpoint.of(server.address(), "bench"));
                    EchoClient echo = new EchoClient(echoServer.address())) {
                return measure(new Churn(client, tables), echo, observer, requests, progress);
            }
        }
    }

    private static Result measure(
            RoundTrip controller, RoundTrip echo, HeadroomClient observer, int requests, Progress progress)
            throws IOException {
        Histogram controllerNanos = new Histogram(SIGNIFICANT_DIGITS);
        Histogram echoNanos = new Histogram(SIGNIFICANT_DIGITS);
        progress.advance("timing", 0, ROUNDS);
        // The first status loads classes, which is no part of serving a request.
        observer.status();
        time(controller, requests / 2, new Histogram(SIGNIFICANT_DIGITS));
        time(echo, requests / 2, new Histogram(SIGNIFICANT_DIGITS));
        long allocatedBefore = observer.status().allocatedBytes();
        for (int round = 1; round <= ROUNDS; round++) {
            time(controller, requests / ROUNDS, controllerNanos);
            time(echo, requests / ROUNDS, echoNanos);
            progress.advance("timing", round, ROUNDS);
        }
        double allocated = (double) (observer.status().allocatedBytes() - allocatedBefore);
        Latency ours = Latency.of(controllerNanos);
        Latency floor = Latency.of(echoNanos);
        long timed = controllerNanos.getTotalCount();
        return new Result(
                timed,
                ours,
                floor,
                ours.p50() / floor.p50(),
                ours.p99() / floor.p99(),
                1e9 / controllerNanos.getMean(),
                allocated / timed);
    }

    private static void time(RoundTrip roundTrip, int requests, Histogram nanos) throws IOException {
        for (int request = 0; request < requests; request++) {
            nanos.recordValue(roundTrip.nanos());
        }
    }

    private static Configuration configuration() {
        List<TrafficClass> classes = List.of(
                new TrafficClass("voice", new OnOff(64e3, 0.352, 0.65)),
                new TrafficClass("data", new OnOff(2e6, 0.1, 0.9)),
                new TrafficClass("circuit", new Constant(256e3)));
        return new Configuration(
                classes,
                Map.of("uplink", new Link(149.76e6, 1.5e6, 1e-9, Limits.MAX_CALLS, new Method.Auto(), classes)));
    }
}
