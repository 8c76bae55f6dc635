package dev.headroom.controller.cluster;

import dev.headroom.controller.change.ChangeSink;
import dev.headroom.controller.service.CallCommand;
import dev.headroom.controller.service.PreparedTables;
import dev.headroom.controller.service.Service;
import dev.headroom.controller.service.ServiceListener;
import dev.headroom.controller.service.TableSet;
import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.Directory;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.table.TableFile;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.ByteOrder;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.agrona.DirectBuffer;
import org.agrona.MutableDirectBuffer;
import org.agrona.concurrent.UnsafeBuffer;
import org.agrona.io.DirectBufferInputStream;
import org.jspecify.annotations.Nullable;

/**
 * What every member makes of the log: the service, and how far each member's stream has come. The same entries give the same
 * state and the same outputs, so it knows no clock but theirs. Long work is finished before the next input.
 */
final class ReplicatedService implements ServiceListener {
    /** A member that has been asked for tables has this long for each part of them. */
    private static final long LOAD_MILLIS = 60_000;

    private static final int MEMBER_SHIFT = 56;
    private static final int NOBODY = -1;

    /** Takes the outputs. Any member's sessions may be meant. */
    interface Listener extends ServiceListener, ChangeSink {
        /** Comes before each piece of work that may make changes. */
        void beforeWork();

        /** A request has had its reply. {@code owner} is empty unless the request may have named one. */
        void onAnswered(long session, String owner);

        /** A member has said that the log may have lost changes. */
        default void onLoss(int member) {}
    }

    private static final class Sender {
        /** Replaced and never changed, as the service keeps it too. */
        private Set<String> operators = Set.of();

        private ByteArrayOutputStream parts = new ByteArrayOutputStream();
        private long stream;
        private long sequence;

        void addOperator(String name) {
            operators = new TreeSet<>(operators);
            operators.add(name);
        }

        byte[] takeParts() {
            byte[] whole = parts.toByteArray();
            parts = new ByteArrayOutputStream();
            return whole;
        }
    }

    private final Listener listener;
    private final List<Sender> senders =
            Stream.generate(Sender::new).limit(Membership.MOST_MEMBERS).toList();

    /** What a session has sent after its reload, while that waits for the tables. */
    private final Deque<byte[]> heldBack = new ArrayDeque<>();

    private @Nullable Service service;
    private long origin;
    private long seed;
    private boolean used;
    private long clockOffsetMillis;
    private long nowMillis;
    private int speaker;
    private int loader = NOBODY;
    private long loadDeadline;
    private long loads;
    private long waitingSession = NOBODY;

    ReplicatedService(Listener listener) {
        this.listener = listener;
    }

    /** The id in the service of a member's own session. */
    static long sessionOf(int member, long own) {
        return (long) member << MEMBER_SHIFT | own;
    }

    static int memberOf(long session) {
        return (int) (session >>> MEMBER_SHIFT);
    }

    static long ownIdOf(long session) {
        return session & ((1L << MEMBER_SHIFT) - 1);
    }

    static ReplicatedService read(DirectBuffer snapshot, Listener listener) throws IOException {
        ReplicatedService read = new ReplicatedService(listener);
        DirectBufferInputStream bytes = new DirectBufferInputStream(snapshot);
        DataInputStream in = new DataInputStream(bytes);
        Message.checkVersion(in.readInt(), "the cluster's snapshot");
        for (Sender sender : read.senders) {
            sender.stream = in.readLong();
            sender.sequence = in.readLong();
            for (int left = in.readInt(); left > 0; left--) {
                sender.addOperator(in.readUTF());
            }
            sender.parts.writeBytes(in.readNBytes(in.readInt()));
        }
        for (int left = in.readInt(); left > 0; left--) {
            read.heldBack.add(in.readNBytes(in.readInt()));
        }
        read.origin = in.readLong();
        read.seed = in.readLong();
        read.used = in.readBoolean();
        read.clockOffsetMillis = in.readLong();
        read.nowMillis = in.readLong();
        read.loader = in.readInt();
        read.loadDeadline = in.readLong();
        read.loads = in.readLong();
        read.waitingSession = in.readLong();
        int rest = bytes.available();
        read.service = rest == 0
                ? null
                : Service.restore(new UnsafeBuffer(snapshot, snapshot.capacity() - rest, rest), listener, read);
        return read;
    }

    /** Its pieces, end to end, are what {@link #read} takes. */
    List<DirectBuffer> snapshot() throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        DataOutputStream out = new DataOutputStream(bytes);
        out.writeInt(Message.VERSION);
        for (Sender sender : senders) {
            out.writeLong(sender.stream);
            out.writeLong(sender.sequence);
            out.writeInt(sender.operators.size());
            for (String operator : sender.operators) {
                out.writeUTF(operator);
            }
            out.writeInt(sender.parts.size());
            sender.parts.writeTo(out);
        }
        out.writeInt(heldBack.size());
        for (byte[] frame : heldBack) {
            out.writeInt(frame.length);
            out.write(frame);
        }
        out.writeLong(origin);
        out.writeLong(seed);
        out.writeBoolean(used);
        out.writeLong(clockOffsetMillis);
        out.writeLong(nowMillis);
        out.writeInt(loader);
        out.writeLong(loadDeadline);
        out.writeLong(loads);
        out.writeLong(waitingSession);
        DirectBuffer own = new UnsafeBuffer(bytes.toByteArray());
        return service == null ? List.of(own) : List.of(own, service.snapshot());
    }

    /** Carries out a message that the leader took at this time, and says whether it was the next of its stream. */
    boolean apply(DirectBuffer message, long wallMillis) {
        Message.checkVersion(Message.version(message), "the cluster's log");
        advance(wallMillis);
        if (service != null) {
            listener.beforeWork();
            service.time(nowMillis);
            if (loader != NOBODY && nowMillis > loadDeadline) {
                failLoad("member " + loader + " has not sent the tables in time; try again");
            }
            finishWork(service);
        }
        if (!isNext(message)) {
            return false;
        }
        for (int at = Message.HEADER_BYTES; at < message.capacity(); ) {
            int length = Message.length(message, at);
            speaker = Message.member(message);
            take(
                    Message.kind(message, at),
                    Message.subject(message, at),
                    message,
                    at + Message.INPUT_HEADER_BYTES,
                    length);
            at += Message.INPUT_HEADER_BYTES + length;
        }
        return true;
    }

    /** Nobody could renew a lease while there was no leader. */
    void onNewLeader(long wallMillis) {
        advance(wallMillis);
        if (service != null) {
            service.resume(nowMillis);
        }
    }

    /** Null until some member has founded it. */
    @Nullable
    Service service() {
        return service;
    }

    /** Tells this cluster from any other; 0 until it is founded. */
    long origin() {
        return origin;
    }

    long seed() {
        return seed;
    }

    /** Whether it has had a call, so that no seed may replace its state. */
    boolean isUsed() {
        return used;
    }

    long clockOffsetMillis() {
        return clockOffsetMillis;
    }

    long streamOf(int member) {
        return senders.get(member).stream;
    }

    /** The member that is asked for tables. */
    int loader() {
        return loader;
    }

    /** Counts the times that tables were asked for, so that a late file answers no other reload. */
    long loads() {
        return loads;
    }

    @Override
    public void onReply(long session, MutableDirectBuffer frame, int length) {
        listener.onReply(session, frame, length);
    }

    @Override
    public void onDismissed(long session, String reason) {
        listener.onDismissed(session, reason);
    }

    @Override
    public void onDecision(CallCommand command, Outcome outcome, int link) {
        used |= outcome == Outcome.ADMITTED;
        listener.onDecision(command, outcome, link);
    }

    @Override
    public void onTablesWanted(String file, Directory known) {
        loads++;
        loader = speaker;
        loadDeadline = nowMillis + LOAD_MILLIS;
        listener.onTablesWanted(file, known);
    }

    @Override
    public void onReloaded(TableSet tables) {
        listener.onReloaded(tables);
    }

    @Override
    public void onReloadRefused(String reason) {
        listener.onReloadRefused(reason);
    }

    /** Service time goes on where a leader's clock is set back, or is behind the last leader's. */
    private void advance(long wallMillis) {
        clockOffsetMillis = Math.max(clockOffsetMillis, nowMillis - wallMillis);
        nowMillis = wallMillis + clockOffsetMillis;
    }

    private boolean isNext(DirectBuffer message) {
        int member = Message.member(message);
        Sender sender = senders.get(member);
        long stream = Message.stream(message);
        if (Message.sequence(message) == 1 && stream != sender.stream && Message.word(message) == sender.stream) {
            startOver(member, stream);
        }
        boolean isNext = stream == sender.stream && Message.sequence(message) == sender.sequence + 1;
        sender.sequence += isNext ? 1 : 0;
        return isNext;
    }

    /** The member has lost its clients. */
    private void startOver(int member, long stream) {
        Sender sender = senders.get(member);
        sender.sequence = 0;
        sender.operators = Set.of();
        sender.takeParts();
        if (service != null) {
            service.closeAll(session -> memberOf(session) == member);
            if (loader == member) {
                failLoad("member " + member + " has lost touch while it read the tables; try again");
            }
            finishWork(service);
        }
        sender.stream = stream;
    }

    private void take(Message.Input kind, long subject, DirectBuffer message, int offset, int length) {
        Sender sender = senders.get(speaker);
        switch (kind) {
            case OPERATOR -> sender.addOperator(message.getStringWithoutLengthUtf8(offset, length));
            case PART -> {
                sender.parts.writeBytes(copy(message, offset, length));
                loadDeadline = loader == speaker ? nowMillis + LOAD_MILLIS : loadDeadline;
            }
            case FOUND -> found(sender, subject, message.getLong(offset, ByteOrder.LITTLE_ENDIAN));
            default -> {
                // A member sends nothing else until it has seen the cluster founded.
                Service founded = Objects.requireNonNull(service);
                founded.operators(sender.operators);
                listener.beforeWork();
                if (kind == Message.Input.REQUEST) {
                    request(founded, sessionOf(speaker, subject), message, offset, length);
                } else {
                    manage(founded, kind, subject, message.getStringWithoutLengthUtf8(offset, length));
                    finishWork(founded);
                }
            }
        }
    }

    private void manage(Service founded, Message.Input kind, long subject, String text) {
        long session = sessionOf(speaker, subject);
        switch (kind) {
            case OPEN -> founded.open(session, null);
            case OPEN_CERTIFIED -> founded.open(session, text);
            case CLOSE -> founded.close(session);
            case RELOAD -> founded.reload(text);
            case LOSS -> {
                founded.noteLoss();
                listener.onLoss(speaker);
            }
            default -> {
                byte[] file = senders.get(speaker).takeParts();
                boolean isAwaited = loader == speaker && subject == loads;
                if (isAwaited && kind == Message.Input.TABLES) {
                    load(founded, file, text);
                } else if (isAwaited) {
                    failLoad(text);
                }
            }
        }
    }

    private void request(Service founded, long session, DirectBuffer bytes, int offset, int length) {
        if (session == waitingSession) {
            heldBack.add(copy(bytes, offset, length));
        } else if (founded.isReady(session)) {
            boolean quick = founded.request(session, bytes, offset, length);
            finishWork(founded);
            if (founded.isWaiting(session)) {
                waitingSession = session;
            } else {
                listener.onAnswered(session, quick ? "" : founded.ownerOf(session));
            }
        }
    }

    private void finishWork(Service founded) {
        while (founded.hasWork()) {
            listener.beforeWork();
            founded.step();
        }
        long session = waitingSession;
        if (session != NOBODY && !founded.isWaiting(session)) {
            List<byte[]> frames = List.copyOf(heldBack);
            int spoke = speaker;
            heldBack.clear();
            waitingSession = NOBODY;
            listener.onAnswered(session, "");
            speaker = memberOf(session);
            for (byte[] frame : frames) {
                listener.beforeWork();
                request(founded, session, new UnsafeBuffer(frame), 0, frame.length);
            }
            speaker = spoke;
        }
    }

    private void load(Service founded, byte[] bytes, String file) {
        try {
            TableSet tables = TableSet.of(TableFile.decode(bytes, file), file);
            founded.tablesLoaded(new PreparedTables(tables, founded.engine().directory()));
            loader = NOBODY;
        } catch (BadInputException e) {
            failLoad(String.valueOf(e.getMessage()));
        }
    }

    private void failLoad(String reason) {
        loader = NOBODY;
        Objects.requireNonNull(service).tablesFailed(reason);
    }

    /** The first offer founds the cluster. A seed that comes later replaces a state that nobody has used. */
    private void found(Sender sender, long offeredSeed, long offsetMillis) {
        byte[] snapshot = sender.takeParts();
        if (service != null && (used || offeredSeed == 0)) {
            return;
        }
        if (service != null) {
            senders.stream()
                    .filter(other -> !other.equals(sender))
                    .forEach(other -> other.stream = Message.cancelled(other.stream));
        }
        service = Service.restore(new UnsafeBuffer(snapshot), listener, this);
        origin = origin == 0 ? sender.stream | 1 : origin;
        seed = offeredSeed;
        used = service.engine().liveCalls() > 0;
        loader = NOBODY;
        waitingSession = NOBODY;
        heldBack.clear();
        long wallMillis = nowMillis - clockOffsetMillis;
        clockOffsetMillis = offsetMillis;
        nowMillis = service.nowMillis();
        onNewLeader(wallMillis);
    }

    private static byte[] copy(DirectBuffer from, int offset, int length) {
        byte[] bytes = new byte[length];
        from.getBytes(offset, bytes);
        return bytes;
    }
}
