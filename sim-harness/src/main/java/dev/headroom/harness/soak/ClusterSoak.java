package dev.headroom.harness.soak;

import dev.headroom.precompute.Progress;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** Loads a cluster, strikes it with one fault after another, and checks after each that all members have what the clients were told. */
public final class ClusterSoak {
    /** For each thing that is waited for, such as all members being ready. */
    private static final Duration WAIT_LIMIT = Duration.ofSeconds(60);

    /** Longer, so that the failure names what was waited for. */
    private static final Duration CLIENT_TIMEOUT = WAIT_LIMIT.multipliedBy(3);

    private static final long POLL_NANOS = TimeUnit.MILLISECONDS.toNanos(20);
    private static final long MEASURE_NANOS = TimeUnit.MILLISECONDS.toNanos(500);

    /**
     * What to run.
     *
     * @param limit how many calls the link takes
     * @param cuts whether to cut members off, where that can be done
     */
    public record Plan(int members, int limit, int faults, boolean cuts, Soak.Serving serving, long seed) {}

    /**
     * The faults of one kind.
     *
     * @param longestSilenceSeconds in which no client had an answer
     * @param slowestReadySeconds from starting the member, or the end of the pause or cut, until all members were ready
     */
    public record Faults(String kind, int count, double longestSilenceSeconds, double slowestReadySeconds) {}

    /**
     * What a run that found nothing wrong saw.
     *
     * @param medianFailoverSeconds from killing the leader to the next answer to a request that was sent after the kill
     * @param survivorTimeOuts how often a client of a surviving member waited 3 s or more, and then had a new connection
     */
    public record Result(
            int members,
            String transport,
            boolean cuts,
            long seed,
            int calls,
            long operations,
            long refusals,
            int faults,
            List<Faults> faultsByKind,
            double medianFailoverSeconds,
            double worstFailoverSeconds,
            int survivorTimeOuts,
            double slowestReadySeconds,
            long largestResidentBytes,
            String jvmOptions,
            long largestFolderBytes,
            long boundBytes) {}

    private record Recovery(Fault.Kind kind, long silenceNanos, long readyNanos, int timeOuts) {}

    private final Plan plan;
    private final ClusterSite site;
    private final SoakedCluster cluster;
    private final ClusterCalls calls;
    private final List<Recovery> recoveries = new ArrayList<>();
    private final List<Long> failoverNanos = new ArrayList<>();
    private @Nullable ClusterLoad load;
    private OptionalInt leader = OptionalInt.empty();
    private String stage = "at the start";
    private long measuredNanos = System.nanoTime();

    private ClusterSoak(Plan plan, ClusterSite site, SoakedCluster cluster) {
        this.plan = plan;
        this.site = site;
        this.cluster = cluster;
        calls = new ClusterCalls(ClusterLoad.CLIENTS_PER_MEMBER * plan.members, plan.limit, plan.seed);
    }

    /** Throws at the first check that fails, naming the seed, the fault and the folder in which the logs are kept. */
    public static Result run(Plan plan, Progress progress) throws IOException {
        ClusterSite site = new ClusterSite();
        try {
            return new ClusterSoak(plan, site, site.open(plan, progress)).run(progress);
        } finally {
            // After a signal this throws, in place of whatever failed because of it.
            site.close();
        }
    }

    private Result run(Progress progress) throws IOException {
        try {
            List<Fault> faults = Fault.draw(plan.faults, plan.members, site.namespaces() != null, plan.seed);
            if (ClassArchive.pays(
                    faults.stream().filter(fault -> fault.millis() == 0).count())) {
                archiveClasses();
            } else {
                startFrom(0);
            }
            awaitReady();
            for (Fault fault : faults) {
                suffer(fault);
                progress.advance("faults", recoveries.size(), plan.faults);
            }
            return result();
        } catch (IOException e) {
            String finding = "seed " + plan.seed + ", " + stage + ": " + e.getMessage();
            site.log(finding);
            throw new IOException(finding + "; the logs are in " + site.keepLogs(), e);
        }
    }

    /** New clients are started for each fault, since the last one may have moved them from their members. */
    private void suffer(Fault fault) throws IOException {
        String number = "fault " + (recoveries.size() + 1);
        stage = "before " + number;
        AnswerWatch watch = new AnswerWatch();
        try (ClusterLoad clients = new ClusterLoad(cluster.clientAddresses(), calls.ledgers(), watch, CLIENT_TIMEOUT)) {
            load = clients;
            await(clients::isAtLimit, () -> "a client has had no refusal");
            pass(fault.delayMillis());
            measure();
            int member = (awaitReady() + fault.afterLeader()) % plan.members;
            stage = number + " (" + fault.describe(member) + ")";
            site.log(stage);
            strike(fault, member, watch);
            site.log("waiting for all members to be ready");
            long began = System.nanoTime();
            awaitReady();
            long readyNanos = System.nanoTime() - began;
            await(clients::stop, () -> "a client still waits for an answer");
            clients.fillLink();
            recoveries.add(new Recovery(fault.kind(), watch.longestSilenceNanos(), readyNanos, watch.timeOuts()));
            site.log("ready after " + readyNanos / 1_000_000 + " ms; the longest silence was "
                    + watch.longestSilenceNanos() / 1_000_000 + " ms; " + calls.total(CallLedger::answers)
                    + " operations so far");
        } finally {
            load = null;
        }
        calls.check(cluster.listings(WAIT_LIMIT));
        measure();
    }

    /** Returns once the fault is over, and every member runs. */
    private void strike(Fault fault, int member, AnswerWatch watch) throws IOException {
        MemberProcess process = cluster.members().get(member);
        Fault.Kind kind = fault.kind();
        if (kind.isCut()) {
            Namespaces namespaces = Objects.requireNonNull(site.namespaces());
            namespaces.cut(member, kind != Fault.Kind.CUT_OUTGOING, kind != Fault.Kind.CUT_INCOMING);
            watch.onCut(member, System.nanoTime());
            pass(fault.millis());
            watch.onHealing();
            namespaces.heal();
        } else if (kind.isPause()) {
            process.signal("STOP");
            watch.onStruck(System.nanoTime());
            pass(fault.millis());
            process.signal("CONT");
        } else if (kind == Fault.Kind.KILL_ALL) {
            cluster.members().forEach(MemberProcess::kill);
            cluster.members().forEach(MemberProcess::awaitExit);
            watch.onStruck(System.nanoTime());
            startFrom(0);
        } else {
            watch.onEnding(member);
            end(kind, process, watch);
            cluster.start(member);
        }
    }

    private void end(Fault.Kind kind, MemberProcess process, AnswerWatch watch) throws IOException {
        long began = System.nanoTime();
        if (kind == Fault.Kind.RESTART) {
            watch.onStruck(began);
            stop(process);
            return;
        }
        process.kill();
        process.awaitExit();
        watch.onStruck(System.nanoTime());
        // The others must go on without it.
        await(() -> watch.nextAnswerNanos().isPresent(), () -> "the other members have answered nothing");
        if (kind == Fault.Kind.KILL_LEADER) {
            failoverNanos.add(watch.nextAnswerNanos().orElseThrow() - began);
        } else if (kind == Fault.Kind.WIPE) {
            process.wipe();
        }
    }

    /** Leaves all members running. */
    private void archiveClasses() throws IOException {
        cluster.startArchiving(0);
        startFrom(1);
        awaitReady();
        stop(cluster.members().get(0));
        cluster.start(0);
    }

    private void stop(MemberProcess process) throws IOException {
        process.dismiss();
        await(() -> !process.isAlive(), () -> "the member has not stopped");
        if (process.exitStatus() != 0) {
            throw new IOException("the member stopped with status " + process.exitStatus());
        }
    }

    private void startFrom(int first) throws IOException {
        for (int member = first; member < plan.members; member++) {
            cluster.start(member);
        }
    }

    /** Returns the leader. */
    private int awaitReady() throws IOException {
        await(
                () -> {
                    leader = cluster.leader();
                    return leader.isPresent();
                },
                () -> "not all members are ready (" + cluster.unready() + ")");
        return leader.orElseThrow();
    }

    private void pass(int millis) throws IOException {
        long end = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(millis);
        await(() -> System.nanoTime() - end >= 0, () -> "");
    }

    /** Meanwhile it watches the clients, the processes and the folders. */
    private void await(BooleanSupplier condition, Supplier<String> otherwise) throws IOException {
        for (long began = System.nanoTime(); ; LockSupport.parkNanos(POLL_NANOS)) {
            boolean met = condition.getAsBoolean();
            for (MemberProcess member : cluster.members()) {
                member.checkRunning();
            }
            if (load != null) {
                load.check();
            }
            if (met) {
                return;
            }
            if (System.nanoTime() - measuredNanos > MEASURE_NANOS) {
                measure();
            }
            if (System.nanoTime() - began > WAIT_LIMIT.toNanos()) {
                logThreads();
                throw new IOException("after " + WAIT_LIMIT.toSeconds() + " s, " + otherwise.get());
            }
        }
    }

    /** Has each member write to its log where its threads are. */
    private void logThreads() throws IOException {
        for (MemberProcess member : cluster.members()) {
            member.signal("QUIT");
        }
        LockSupport.parkNanos(TimeUnit.SECONDS.toNanos(1));
    }

    private void measure() throws IOException {
        for (MemberProcess member : cluster.members()) {
            member.measure(cluster.folderBoundBytes());
        }
        measuredNanos = System.nanoTime();
    }

    private Result result() {
        long[] failovers =
                failoverNanos.stream().mapToLong(nanos -> nanos).sorted().toArray();
        return new Result(
                plan.members,
                plan.serving.transport().toString(),
                site.namespaces() != null,
                plan.seed,
                plan.limit,
                calls.total(CallLedger::answers),
                calls.total(CallLedger::refusals),
                recoveries.size(),
                Arrays.stream(Fault.Kind.values())
                        .map(this::faultsOf)
                        .filter(faults -> faults.count > 0)
                        .toList(),
                (failovers[(failovers.length - 1) / 2] + failovers[failovers.length / 2]) / 2e9,
                failovers[failovers.length - 1] / 1e9,
                recoveries.stream().mapToInt(Recovery::timeOuts).sum(),
                most(recoveries, Recovery::readyNanos) / 1e9,
                most(cluster.members(), MemberProcess::largestResidentBytes),
                String.join(" ", SoakedCluster.JVM_OPTIONS) + " " + ClassArchive.FIRST_COMPILER_ONLY,
                most(cluster.members(), MemberProcess::largestFolderBytes),
                cluster.folderBoundBytes());
    }

    private Faults faultsOf(Fault.Kind kind) {
        List<Recovery> ofKind =
                recoveries.stream().filter(recovery -> recovery.kind == kind).toList();
        return new Faults(
                kind.label(),
                ofKind.size(),
                most(ofKind, Recovery::silenceNanos) / 1e9,
                most(ofKind, Recovery::readyNanos) / 1e9);
    }

    private static <T> long most(List<T> items, ToLongFunction<T> figure) {
        return items.stream().mapToLong(figure).max().orElse(0);
    }
}
