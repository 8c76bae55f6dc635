package dev.headroom.controller.cluster;

import dev.headroom.controller.log.Threads;
import dev.headroom.controller.service.Decider;
import dev.headroom.controller.service.Service;
import dev.headroom.controller.service.TableSet;
import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.UserText;
import dev.headroom.protocol.client.ClusterStatus;
import dev.headroom.protocol.sbe.ClusterEncoder;
import dev.headroom.protocol.sbe.MessageHeaderDecoder;
import dev.headroom.protocol.table.TableFile;
import dev.headroom.protocol.wire.Frames;
import java.io.IOException;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.agrona.DirectBuffer;
import org.agrona.LangUtil;
import org.agrona.MutableDirectBuffer;
import org.agrona.collections.Long2ObjectHashMap;
import org.agrona.concurrent.ControlledMessageHandler;
import org.agrona.concurrent.UnsafeBuffer;
import org.jspecify.annotations.Nullable;

/** Sends this member's requests through the cluster's log, a turn's in one message, and hands out its replica's replies. */
public final class Gateway implements Decider {
    /** How long requests wait for a cluster that commits nothing. */
    private static final int PATIENCE_SECONDS = 5;

    private static final long RESEND_NANOS = TimeUnit.MILLISECONDS.toNanos(500);
    private static final long POLL_NANOS = TimeUnit.MILLISECONDS.toNanos(1);

    /** For each session. It bounds the replies that a client which never reads can have waiting. */
    private static final int MOST_FORWARDED = 512;

    /** Each member holds a table file several times over while it takes it in. */
    private static final long MOST_TABLES_BYTES =
            Math.min(256 << 20, Runtime.getRuntime().maxMemory() / 16);

    /** Told of each reply that has come: its session, and the nanoseconds since its request. */
    public interface Answers {
        void onAnswered(long session, long nanos);
    }

    private final int self;
    private final Host host;
    private final Answers answers;
    private final Standing standing = new Standing();
    private final ReplyQueue replies;
    private final Ingress ingress;
    private final Member member;
    private final Long2ObjectHashMap<Forwarded> sessions = new Long2ObjectHashMap<>();
    private final ControlledMessageHandler eventHandler = this::takeIfCommitted;
    private final MessageHeaderDecoder header = new MessageHeaderDecoder();
    private final UnsafeBuffer frame = new UnsafeBuffer(new byte[Frames.MAX_BYTES]);
    private final ExecutorService reader = Executors.newSingleThreadExecutor(Threads.daemon("headroom-tables"));
    private final Queue<Runnable> tasks = new ConcurrentLinkedQueue<>();

    private Outbound outbound;
    private @Nullable Outbound offer;
    private int restarts;
    private boolean heldBack;
    private boolean hasReportedLoss;
    private long nowNanos = System.nanoTime();
    private long polledNanos = nowNanos;
    private long progressNanos = nowNanos;
    private long resentNanos = nowNanos;

    /** Starts the member. {@code wakeUp} ends a wait of the thread that uses this. */
    public Gateway(Membership membership, Host host, Answers answers, Runnable wakeUp) throws IOException {
        self = membership.self();
        this.host = host;
        this.answers = answers;
        replies = new ReplyQueue(wakeUp);
        ingress = new Ingress(membership, standing);
        outbound = new Outbound(self, host.operators());
        standing.clientStream = outbound.stream;
        member = new Member(membership, host, standing, ingress, replies, founding -> tasks.add(() -> offer(founding)));
    }

    /** For any thread. */
    public ClusterStatus status() {
        return member.status();
    }

    @Override
    public long beginTurn() {
        nowNanos = System.nanoTime();
        return nowNanos;
    }

    @Override
    public void open(long session, @Nullable String certifiedName) {
        sessions.put(session, new Forwarded());
        outbound.add(
                certifiedName == null ? Message.Input.OPEN : Message.Input.OPEN_CERTIFIED,
                session,
                Objects.requireNonNullElse(certifiedName, ""));
    }

    @Override
    public void close(long session) {
        if (sessions.remove(session) != null) {
            outbound.add(Message.Input.CLOSE, session, "");
        }
    }

    @Override
    public void close() {
        replies.abandon();
        reader.shutdownNow();
        member.close();
    }

    @Override
    public boolean isReady(long session) {
        Forwarded forwarded = sessions.get(session);
        return forwarded != null && forwarded.size() < MOST_FORWARDED;
    }

    @Override
    public boolean owesReplies(long session) {
        Forwarded forwarded = sessions.get(session);
        return forwarded != null && forwarded.size() > 0;
    }

    @Override
    public void prefetch(long session, DirectBuffer frames, int from, int end) {}

    @Override
    public boolean request(long session, DirectBuffer bytes, int offset, int length) {
        Forwarded forwarded = Objects.requireNonNull(sessions.get(session));
        boolean isWhole = length >= Frames.MIN_BYTES;
        forwarded.add(isWhole ? Frames.requestId(bytes, offset) : 0, nowNanos);
        forwarded.version =
                isWhole ? header.wrap(bytes, offset + Frames.HEADER_OFFSET).version() : 0;
        outbound.add(Message.Input.REQUEST, session, bytes, offset, length);
        return false;
    }

    @Override
    public String ownerOf(long session) {
        Forwarded forwarded = sessions.get(session);
        return forwarded == null ? "" : forwarded.owner;
    }

    @Override
    public boolean reload(String file) {
        if (standing.settled) {
            outbound.add(Message.Input.RELOAD, 0, file);
        }
        return standing.settled;
    }

    @Override
    public void doChores(long now) {
        Throwable failure = standing.failure.get();
        if (failure != null) {
            LangUtil.rethrowUnchecked(failure);
        }
        if (now - polledNanos < POLL_NANOS) {
            return;
        }
        polledNanos = now;
        heldBack = false;
        if (standing.mustReportLoss && standing.settled && !hasReportedLoss) {
            hasReportedLoss = true;
            outbound.add(Message.Input.LOSS, 0, "");
        }
        for (Runnable task = tasks.poll(); task != null; task = tasks.poll()) {
            task.run();
        }
        offer = standing.mustOffer ? offer : null;
        Outbound sending = Objects.requireNonNullElse(offer, outbound);
        if (ingress.poll(now) || !sending.isWaiting() || now - resentNanos > RESEND_NANOS) {
            sending.rewind();
            resentNanos = now;
        }
        checkProgress();
    }

    @Override
    public boolean hasWork() {
        return !replies.isEmpty() && !(heldBack && !standing.isAllCommitted());
    }

    @Override
    public void step() {
        replies.read(eventHandler);
    }

    @Override
    public void commit() {
        outbound.seal();
        if (offer != null) {
            offer.send(ingress, standing.stream);
        } else if (standing.settled) {
            outbound.send(ingress, standing.stream);
        }
    }

    @Override
    public void settle() {}

    @Override
    public void stop() {}

    private void offer(Founding founding) {
        UnsafeBuffer offset = new UnsafeBuffer(new byte[Long.BYTES]);
        offset.putLong(0, founding.clockOffsetMillis(), ByteOrder.LITTLE_ENDIAN);
        offer = new Outbound(self, Set.of());
        offer.addParts(founding.snapshot());
        offer.add(Message.Input.FOUND, founding.seed(), offset, 0, Long.BYTES);
        offer.seal();
    }

    private void checkProgress() {
        if (restarts != standing.restarts.get() || standing.stream == Message.cancelled(outbound.stream)) {
            restarts = standing.restarts.get();
            startOver("member " + self
                    + " is taking over the cluster's state anew; connect again, or use another member");
        } else if (!outbound.isWaiting() && (standing.isInTouch() || sessions.isEmpty())) {
            progressNanos = nowNanos;
        } else if (nowNanos - progressNanos > TimeUnit.SECONDS.toNanos(PATIENCE_SECONDS)) {
            startOver("member " + self + " has been without a majority of its cluster for " + PATIENCE_SECONDS
                    + " s, or is catching up; start the other members, or use one of them");
        }
    }

    /** Drops every client, since no reply that is owed can be counted on. A new stream ends their sessions in the service. */
    private void startOver(String reason) {
        Map<Long, Forwarded> dropped = new TreeMap<>(sessions);
        sessions.clear();
        hasReportedLoss = false;
        outbound = new Outbound(self, host.operators());
        standing.clientStream = outbound.stream;
        progressNanos = nowNanos;
        dropped.forEach((session, forwarded) -> {
            for (; forwarded.size() > 0; forwarded.removeOldest()) {
                byte[] fault = Service.noMajority(forwarded.version, forwarded.oldestId(), reason);
                host.listener().onReply(session, new UnsafeBuffer(fault), fault.length);
            }
            host.listener().onDismissed(session, reason);
        });
    }

    private ControlledMessageHandler.Action takeIfCommitted(
            int event, MutableDirectBuffer bytes, int index, int length) {
        long subject = bytes.getLong(index);
        boolean isAwaited = event == ReplyQueue.APPLIED
                ? subject == outbound.stream || (offer != null && subject == offer.stream)
                : sessions.containsKey(subject);
        heldBack = isAwaited && !standing.isAllCommitted();
        if (heldBack) {
            return ControlledMessageHandler.Action.ABORT;
        }
        onEvent(event, bytes, index, length);
        return ControlledMessageHandler.Action.CONTINUE;
    }

    private void onEvent(int event, MutableDirectBuffer bytes, int index, int length) {
        long subject = bytes.getLong(index);
        int from = index + Long.BYTES;
        int count = length - Long.BYTES;
        String text = event == ReplyQueue.REPLY || count == 0 ? "" : bytes.getStringWithoutLengthUtf8(from, count);
        Forwarded forwarded = sessions.get(subject);
        if (event == ReplyQueue.APPLIED) {
            onApplied(subject);
        } else if (event == ReplyQueue.TABLES_WANTED) {
            long stream = outbound.stream;
            reader.execute(() -> readTables(stream, subject, text));
        } else if (forwarded != null && event == ReplyQueue.REPLY) {
            frame.putBytes(0, bytes, from, count);
            boolean asksForCluster =
                    header.wrap(frame, Frames.HEADER_OFFSET).templateId() == ClusterEncoder.TEMPLATE_ID;
            host.listener().onReply(subject, frame, asksForCluster ? describeCluster() : count);
        } else if (forwarded != null && event == ReplyQueue.ANSWERED) {
            forwarded.owner = text.isEmpty() ? forwarded.owner : text;
            answers.onAnswered(subject, nowNanos - forwarded.oldestNanos());
            forwarded.removeOldest();
        } else if (forwarded != null) {
            sessions.remove(subject);
            host.listener().onDismissed(subject, text);
        }
    }

    private void onApplied(long stream) {
        Outbound applied = offer != null && stream == offer.stream ? offer : outbound;
        if (stream == applied.stream) {
            applied.onApplied();
            progressNanos = nowNanos;
            resentNanos = nowNanos;
        }
    }

    /** The service knows of no members, so its reply is completed here. Returns the new length. */
    private int describeCluster() {
        ClusterStatus status = status();
        ClusterEncoder reply = new ClusterEncoder()
                .wrap(frame, Frames.BODY_OFFSET)
                .member((short) self)
                .leader((short) status.leader().orElse(ClusterEncoder.leaderNullValue()));
        ClusterEncoder.MembersEncoder members =
                reply.membersCount(status.members().size());
        status.members()
                .forEach(one ->
                        members.next().lagBytes(one.lagBytes()).role(one.role().code()));
        return Frames.seal(frame, 0, reply.encodedLength());
    }

    private void readTables(long stream, long load, String file) {
        Consumer<Outbound> result;
        try {
            Path path = Path.of(file);
            if (path.toFile().length() > MOST_TABLES_BYTES) {
                throw new BadInputException(
                        UserText.quote(file) + " has over the " + (MOST_TABLES_BYTES >> 20)
                                + " MiB that this cluster takes, which is at most a sixteenth of the heap; raise -Xmx on all members, or use fewer kinds of link");
            }
            DirectBuffer bytes = new UnsafeBuffer(TableFile.encode(TableFile.read(path)));
            result = to -> {
                to.addParts(bytes);
                to.add(
                        Message.Input.TABLES,
                        load,
                        path.toAbsolutePath().normalize().toString());
            };
        } catch (RuntimeException | OutOfMemoryError e) {
            result = to -> to.add(Message.Input.TABLES_FAILED, load, TableSet.whyNotLoaded(file, e));
        }
        Consumer<Outbound> read = result;
        tasks.add(() -> {
            if (outbound.stream == stream) {
                read.accept(outbound);
            }
        });
    }
}
