package dev.headroom.controller.service;

import dev.headroom.controller.change.Change;
import dev.headroom.controller.change.ChangeSink;
import dev.headroom.controller.change.ChangeWriter;
import dev.headroom.controller.change.JournalSpace;
import dev.headroom.controller.engine.CallLayout;
import dev.headroom.controller.engine.Engine;
import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.table.TableFile;
import dev.headroom.protocol.wire.Frames;
import dev.headroom.protocol.wire.PathCodec;
import java.io.ByteArrayOutputStream;
import java.io.DataInput;
import java.io.DataInputStream;
import java.io.DataOutput;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.LongBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.agrona.DirectBuffer;
import org.agrona.ExpandableArrayBuffer;
import org.agrona.concurrent.UnsafeBuffer;
import org.agrona.io.DirectBufferInputStream;
import org.agrona.io.ExpandableDirectBufferOutputStream;

/** A service's whole state as bytes. What a journal keeps too is written as the journal's records. */
final class Snapshot {
    private static final int VERSION = 1;

    private Snapshot() {}

    static DirectBuffer write(Service service) {
        State state = service.state;
        ExpandableDirectBufferOutputStream bytes = new ExpandableDirectBufferOutputStream(new ExpandableArrayBuffer());
        try (DataOutputStream out = new DataOutputStream(bytes)) {
            out.writeInt(VERSION);
            out.writeInt(state.engine.maxCalls());
            CallLayout layout = CallLayout.of(state.engine);
            writeInts(layout.entries(), out);
            writeInts(layout.mentionAges(), out);
            writeInts(layout.victimOrder(), out);
            writeLongs(layout.deadlines(), out);
            writeLongs(layout.renewedAt(), out);
            writeBytes(records(state), out);
            state.engine.rates().writeSettings(out);
            writeTables(state.tables, out);
            out.writeLong(state.now);
            out.writeUTF(String.join(",", new TreeSet<>(state.operators)));
            out.writeUTF(state.space.name());
            out.writeLong(state.requests);
            List<Session> sessions = service.sessions.all();
            out.writeInt(sessions.size());
            for (Session session : sessions) {
                session.write(out);
            }
            service.linkReports.write(out);
            service.reloader.write(out);
            service.notifier.write(out);
            state.engine.rates().writeWork(out);
            writeLongs(state.wouldRefuse, out);
            writeLongs(state.endings, out);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return new UnsafeBuffer(bytes.buffer(), 0, bytes.position());
    }

    static Service read(DirectBuffer snapshot, ChangeSink changes, ServiceListener listener) {
        try (DataInputStream in = new DataInputStream(new DirectBufferInputStream(snapshot))) {
            int version = in.readInt();
            if (version != VERSION) {
                throw new BadInputException("snapshot format " + version + " is not one that this Headroom reads ("
                        + VERSION + "); upgrade Headroom");
            }
            Engine engine = Engine.withoutTables(in.readInt());
            Rebuilder rebuilder = new Rebuilder(engine, engine.directory());
            CallLayout layout = new CallLayout(readInts(in), readInts(in), readInts(in), readLongs(in), readLongs(in));
            UnsafeBuffer records = new UnsafeBuffer(readBytes(in));
            layout.prepare(engine);
            new Change().readAll(records, 0, records.capacity(), 0, rebuilder);
            engine.rates().readSettings(in);
            Service service = rebuilder.finish(
                    readTables(in), in.readLong(), Set.of(in.readUTF().split(",", -1)), changes, listener);
            layout.complete(engine);
            service.state.space = JournalSpace.valueOf(in.readUTF());
            service.state.requests = in.readLong();
            for (int left = in.readInt(); left > 0; left--) {
                service.sessions.add(Session.read(in));
            }
            service.linkReports.read(in);
            service.reloader.read(in);
            service.notifier.read(in);
            engine.rates().readWork(in);
            System.arraycopy(readLongs(in), 0, service.state.wouldRefuse, 0, service.state.wouldRefuse.length);
            System.arraycopy(readLongs(in), 0, service.state.endings, 0, service.state.endings.length);
            return service;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static void writeTables(TableSet tables, DataOutput out) throws IOException {
        writeBytes(TableFile.encode(tables.tables()), out);
        out.writeLong(tables.fingerprint());
        out.writeUTF(tables.file());
    }

    static TableSet readTables(DataInput in) throws IOException {
        return new TableSet(TableFile.decode(readBytes(in), "the snapshot's tables"), in.readLong(), in.readUTF());
    }

    static void writePath(CallPath path, DataOutput out) throws IOException {
        byte[] bytes = new byte[Frames.MAX_BYTES];
        writeBytes(Arrays.copyOf(bytes, new PathCodec().write(path, new UnsafeBuffer(bytes), 0)), out);
    }

    static CallPath readPath(DataInput in) throws IOException {
        byte[] bytes = readBytes(in);
        CallPath path = new CallPath();
        new PathCodec().read(new UnsafeBuffer(bytes), 0, bytes.length, Frames.VERSION, path);
        return path;
    }

    static void writeInts(int[] values, DataOutput out) throws IOException {
        out.writeInt(values.length);
        for (int value : values) {
            out.writeInt(value);
        }
    }

    static int[] readInts(DataInput in) throws IOException {
        int[] values = new int[in.readInt()];
        for (int at = 0; at < values.length; at++) {
            values[at] = in.readInt();
        }
        return values;
    }

    private static void writeLongs(long[] values, DataOutput out) throws IOException {
        ByteBuffer bytes = ByteBuffer.allocate(Long.BYTES * values.length);
        bytes.asLongBuffer().put(values);
        writeBytes(bytes.array(), out);
    }

    private static long[] readLongs(DataInput in) throws IOException {
        LongBuffer bytes = ByteBuffer.wrap(readBytes(in)).asLongBuffer();
        long[] values = new long[bytes.remaining()];
        bytes.get(values);
        return values;
    }

    private static byte[] records(State state) {
        ByteArrayOutputStream records = new ByteArrayOutputStream();
        ChangeWriter out = new ChangeWriter((record, length) -> records.write(record.byteArray(), 0, length));
        state.restateSettings(out);
        state.restateInOrder(out);
        return records.toByteArray();
    }

    private static void writeBytes(byte[] bytes, DataOutput out) throws IOException {
        out.writeInt(bytes.length);
        out.write(bytes);
    }

    private static byte[] readBytes(DataInput in) throws IOException {
        byte[] bytes = new byte[in.readInt()];
        in.readFully(bytes);
        return bytes;
    }
}
