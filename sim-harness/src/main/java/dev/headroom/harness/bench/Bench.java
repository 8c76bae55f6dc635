package dev.headroom.harness.bench;

import dev.headroom.precompute.Progress;
import dev.headroom.protocol.AtomicFiles;
import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.client.ControllerStatus;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import org.HdrHistogram.HistogramLogWriter;

/** Times round trips to a controller and to a bare echo, in alternating rounds. */
public record Bench(Result result, Timings controller, Timings echo) {
    private static final int LEAST_ROUNDS = 10;

    /** Bounds the memory for the answers that wait to be checked. */
    private static final int MOST_ROUND_REQUESTS = 1_000_000;

    /**
     * Ratios and throughputs are medians over the rounds.
     *
     * @param allocatedBytesPerRequest by the controller's decision thread
     * @param collections of garbage, in the controller's process
     */
    public record Result(
            long requests,
            int liveCalls,
            double refusedShare,
            Timings.Latency controllerMicros,
            Timings.Latency echoMicros,
            double p50VsEcho,
            double p99VsEcho,
            double requestsPerSecond,
            double echoRequestsPerSecond,
            double allocatedBytesPerRequest,
            long collections) {}

    /** Times about this many requests, after a warm-up of up to half as many. */
    public static Bench run(Target target, Pace pace, int requests, Progress progress) throws IOException {
        int rounds = Math.max(LEAST_ROUNDS, requests / MOST_ROUND_REQUESTS);
        try (Echo echo = new Echo(target)) {
            // The controller loads Java classes for its first status request, which must not count as allocation while
            // serving.
            target.status();
            Timings.warmUp(target.clients(), pace, Math.min(MOST_ROUND_REQUESTS, requests / 2));
            Timings.warmUp(echo.clients(), pace, Math.min(MOST_ROUND_REQUESTS, requests / 2));
            long refusedBefore = target.refusals();
            ControllerStatus before = target.status();
            List<Timings> both = Timings.alternate(
                    List.of(target.clients(), echo.clients()), pace, rounds, requests / rounds, progress);
            ControllerStatus after = target.status();
            Timings ours = both.get(0);
            Timings floor = both.get(1);
            long timed = ours.nanos().getTotalCount();
            return new Bench(
                    new Result(
                            timed,
                            target.liveCalls(),
                            (double) (target.refusals() - refusedBefore) / (double) timed,
                            ours.latency(),
                            floor.latency(),
                            ours.against(floor, Timings.percentile(50)).median(),
                            ours.against(floor, Timings.percentile(99)).median(),
                            ours.of(Round::perSecond).median(),
                            floor.of(Round::perSecond).median(),
                            (double) (after.allocatedBytes() - before.allocatedBytes()) / (double) timed,
                            after.collections() - before.collections()),
                    ours,
                    floor);
        }
    }

    /** An HdrHistogram interval log in nanoseconds: a line for each round, tagged "controller" or "echo". */
    public void writeLog(Path file) {
        ByteArrayOutputStream text = new ByteArrayOutputStream();
        HistogramLogWriter log = new HistogramLogWriter(new PrintStream(text, true, StandardCharsets.UTF_8));
        long start = controller.rounds().get(0).nanos().getStartTimeStamp();
        log.outputLogFormatVersion();
        log.outputStartTime(start);
        log.setBaseTime(start);
        log.outputLegend();
        for (int round = 0; round < controller.rounds().size(); round++) {
            write(log, "controller", controller.rounds().get(round));
            write(log, "echo", echo.rounds().get(round));
        }
        try {
            AtomicFiles.write(file, text.toByteArray());
        } catch (IOException e) {
            throw BadInputException.cannot("write the histogram log", file, e);
        }
    }

    private static void write(HistogramLogWriter log, String tag, Round round) {
        round.nanos().setTag(tag);
        log.outputIntervalHistogram(round.nanos());
    }
}
