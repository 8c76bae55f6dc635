package dev.headroom.controller.cluster;

import dev.headroom.controller.log.Threads;
import dev.headroom.protocol.client.ClusterStatus;
import io.aeron.Aeron;
import io.aeron.cluster.NodeStateFile;
import io.aeron.exceptions.AeronException;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;

/**
 * A member's life, on a thread of its own: it founds a cluster or copies one, takes part, and starts over if Aeron gives up or it
 * falls too far behind. A member that has lost its log never votes before it has a new one, since it may have acknowledged
 * changes that only one other member has.
 */
final class Member implements Closeable {
    private static final long STEP_NANOS = TimeUnit.MILLISECONDS.toNanos(50);

    /** Long enough to hear from every member that runs. */
    private static final long LISTEN_NANOS = TimeUnit.MILLISECONDS.toNanos(250);

    /** How long a majority of new members waits for the rest. */
    private static final long GATHER_NANOS = TimeUnit.SECONDS.toNanos(2);

    private static final long LEADER_WAIT_NANOS = TimeUnit.SECONDS.toNanos(5);

    private static final int FAILED_STARTS_BEFORE_COPY = 3;

    private final Membership membership;
    private final Host host;
    private final Standing standing;
    private final Ingress ingress;
    private final ReplyQueue replies;
    private final Consumer<Founding> offers;
    private final RollCall rollCall;
    private final Presence presence;
    private final LogFolder folder;
    private final Thread thread = Threads.daemon("headroom-member").newThread(this::live);

    private volatile boolean stopping;
    private int failedStarts;

    Member(
            Membership membership,
            Host host,
            Standing standing,
            Ingress ingress,
            ReplyQueue replies,
            Consumer<Founding> offers)
            throws IOException {
        this.membership = membership;
        this.host = host;
        this.standing = standing;
        this.ingress = ingress;
        this.replies = replies;
        this.offers = offers;
        folder = new LogFolder(host.folder().resolve(Host.CLUSTER_FOLDER).resolve("log"));
        rollCall = new RollCall(membership, host.log());
        presence = new Presence(membership, host, standing, rollCall);
        thread.start();
    }

    /** For any thread. */
    ClusterStatus status() {
        return presence.status();
    }

    @Override
    public void close() {
        stopping = true;
        LockSupport.unpark(thread);
        try {
            thread.join();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private void live() {
        try (rollCall) {
            standing.term = folder.lastTerm();
            standing.origin = standing.term < 0 ? 0 : host.history().origin();
            standing.mustReportLoss = folder.hasLostPower(host.bootId());
            long began = System.nanoTime();
            host.history().warmUp();
            do {
                pause();
            } while (System.nanoTime() - began < LISTEN_NANOS);
            // A log that may have lost its end is used only if no better one is to be had.
            for (boolean isBehind = standing.mustReportLoss; isRunning(); ) {
                standing.term = folder.lastTerm();
                if (standing.term < 0 ? !mayFound() : isBehind) {
                    copy();
                    isBehind = false;
                } else {
                    isBehind = takePart();
                }
            }
            if (!standing.mustReportLoss) {
                folder.markSynced();
            }
        } catch (IOException e) {
            standing.fail(new UncheckedIOException(e));
        } catch (RuntimeException | Error e) {
            standing.fail(e);
        }
    }

    /** Waits until a majority is known to be as new as this member, or somebody to have had a leader. */
    private boolean mayFound() throws IOException {
        long gatheredNanos = System.nanoTime();
        while (pause()
                && rollCall.heard().stream().allMatch(heard -> heard.report().term() < 0)) {
            presence.wantsCopy = false;
            long present = 1
                    + rollCall.heard().stream()
                            .filter(heard -> !heard.report().wantsCopy())
                            .count();
            gatheredNanos = present < membership.majority() ? System.nanoTime() : gatheredNanos;
            if (present == membership.members().size() || System.nanoTime() - gatheredNanos > GATHER_NANOS) {
                return true;
            }
        }
        return false;
    }

    /** One try. The member's own log, if it has one, stays until the copy is whole. */
    private void copy() throws IOException {
        presence.wantsCopy = true;
        Optional<RollCall.Heard> leader = Optional.empty();
        for (long began = System.nanoTime(); leader.isEmpty(); ) {
            if (!pause() || System.nanoTime() - began > LEADER_WAIT_NANOS) {
                host.log()
                        .report("this member must copy the cluster's state, and waits for the others to have a leader");
                return;
            }
            leader = rollCall.leader(standing.term)
                    .filter(heard -> heard.report().canBeCopied());
        }
        host.log()
                .announce("copying the cluster's state from member "
                        + leader.get().member());
        LogFolder copy = new LogFolder(folder.path().resolveSibling("copy"));
        boolean complete = false;
        try (LogCopy copying = new LogCopy(membership, leader.get().member(), copy, host.sync(), this::onAeronError)) {
            long term = leader.get().report().term();
            while (!complete && pause() && !copying.hasStalled()) {
                complete = rollCall.leader(term)
                        .filter(heard -> heard.report().term() == term)
                        .map(copying::isComplete)
                        .orElse(false);
            }
        } catch (AeronException e) {
            onAeronError(e);
        }
        if (complete) {
            adopt(copy);
        }
        copy.delete();
    }

    private void adopt(LogFolder copy) throws IOException {
        Path votes = folder.consensus().toPath().resolve(NodeStateFile.FILENAME);
        if (Files.exists(votes)) {
            Files.copy(
                    votes,
                    copy.consensus().toPath().resolve(NodeStateFile.FILENAME),
                    StandardCopyOption.REPLACE_EXISTING);
        }
        // Moved first, so that a crash leaves a whole log or none.
        LogFolder old = new LogFolder(folder.path().resolveSibling("old"));
        old.delete();
        if (Files.exists(folder.path())) {
            Files.move(folder.path(), old.path());
        }
        Files.move(copy.path(), folder.path());
        old.delete();
        failedStarts = 0;
        standing.mustReportLoss = false;
    }
    /** Runs Aeron for as long as that goes well, and says whether this member should take a new copy. */
    private boolean takePart() throws IOException {
        presence.wantsCopy = false;
        boolean isBehind = false;
        failedStarts++;
        boolean marked = markIfSound();
        try (AeronNode node = new AeronNode(membership, folder, host.sync(), this::onAeronError);
                Aeron aeron = Aeron.connect(
                        new Aeron.Context().aeronDirectoryName(folder.driver()).errorHandler(this::onAeronError))) {
            presence.takingPart = true;
            node.run(new Replica(membership.self(), standing, replies, host));
            try {
                ingress.attach(folder);
                isBehind = watch(node, marked, new LogPurger(folder, aeron, host.segmentBytes()));
            } finally {
                ingress.detach();
            }
        } catch (AeronException | UncheckedIOException e) {
            onAeronError(e);
        } finally {
            presence.takingPart = false;
            standing.reset();
        }
        if (isRunning() && pause()) {
            host.log()
                    .report(
                            isBehind
                                    ? "this member is too far behind to catch up from its own log"
                                    : "Aeron is started anew");
        }
        return isBehind || failedStarts >= FAILED_STARTS_BEFORE_COPY;
    }

    /** The mark of a power cut stays until the cluster has been told of it. Returns whether it is gone. */
    private boolean markIfSound() throws IOException {
        if (standing.mustReportLoss) {
            return false;
        }
        if (host.sync()) {
            folder.markSynced();
        } else {
            folder.markUnsynced(host.bootId());
        }
        return true;
    }

    private boolean watch(AeronNode node, boolean wasMarked, LogPurger purger) throws IOException {
        boolean offered = false;
        boolean marked = wasMarked;
        CatchUpWatch catchUp = new CatchUpWatch(standing);
        while (pause() && !node.hasEnded() && !ingress.hasEnded() && folder.exists()) {
            marked = marked || markIfSound();
            if (standing.started) {
                purger.purgeFor(standing.snapshotPosition);
                presence.logStart = purger.logStart();
            }

            if (!offered && presence.isToOffer()) {
                offers.accept(host.history().founding());
                offered = true;
            }
            failedStarts = standing.isInTouch() ? 0 : failedStarts;
            if (catchUp.isHopeless(rollCall.leader(standing.term))) {
                return true;
            }
        }
        return false;
    }

    /** Does what is always to be done, and waits a moment. False once the member is stopping. */
    private boolean pause() throws IOException {
        presence.exchange();
        if (host.folder().toFile().exists() && host.folder().toFile().getUsableSpace() < AeronNode.LEAST_FREE_BYTES) {
            throw new IOException(Host.DISK_FULL);
        }
        if (!standing.started) {
            host.chores().accept(host.standIn(), System.nanoTime());
        }
        LockSupport.parkNanos(STEP_NANOS);
        return isRunning();
    }

    private boolean isRunning() {
        return !stopping && standing.failure.get() == null;
    }

    /** Aeron's warnings are the ordinary events of an election. */
    private void onAeronError(Throwable error) {
        if (isRunning()
                && (!(error instanceof AeronException known && known.category() == AeronException.Category.WARN)
                        || Boolean.getBoolean("headroom.aeron.warnings"))) {
            host.log()
                    .report(
                            "Aeron",
                            Objects.requireNonNullElse(error.getMessage(), error.toString())
                                    .lines()
                                    .findFirst()
                                    .orElse(""));
        }
    }
}
