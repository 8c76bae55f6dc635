package dev.headroom.controller.cluster;

import static dev.headroom.controller.TestTables.EAST;
import static dev.headroom.controller.TestTables.LARGE;
import static dev.headroom.controller.TestTables.SMALL;
import static dev.headroom.controller.TestTables.WEST;
import static org.assertj.core.api.Assertions.assertThat;

import dev.headroom.controller.Requests;
import dev.headroom.controller.service.Service;
import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.table.TableFile;
import dev.headroom.protocol.wire.Frames;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import java.util.zip.ZipOutputStream;
import org.agrona.concurrent.UnsafeBuffer;
import org.junit.jupiter.api.Test;

/**
 * A log with every kind of input, and a snapshot from the middle of its reload. A released sample never changes. A new format gets
 * a new one, from target/cluster-format.zip.
 */
class StoredLogTest {
    private static final long OPERATOR = ReplicatedService.sessionOf(1, 0);
    private static final long CERTIFIED = ReplicatedService.sessionOf(2, 7);

    @Test
    void versionOneIsRead() throws IOException {
        check(getClass().getResourceAsStream("/cluster-format-1.zip"));
    }

    @Test
    void whatIsWrittenNowIsRead() throws IOException {
        Path sample = Path.of("target", "cluster-format.zip");
        try (ZipOutputStream zip = new ZipOutputStream(Files.newOutputStream(sample))) {
            record(zip);
        }
        check(Files.newInputStream(sample));
    }

    private static void check(InputStream sample) throws IOException {
        Map<String, byte[]> files = new HashMap<>();
        try (ZipInputStream zip = new ZipInputStream(sample)) {
            for (ZipEntry entry = zip.getNextEntry(); entry != null; entry = zip.getNextEntry()) {
                files.put(entry.getName(), zip.readAllBytes());
            }
        }
        MockReplica replayed = new MockReplica();
        replay(files.get("log-before"), replayed);
        assertThat(replayed.textsTo(OPERATOR)).containsExactly("welcome", "other", "ADMITTED");
        MockReplica restored = new MockReplica(files.get("snapshot"));

        for (MockReplica replica : List.of(replayed, restored)) {
            replay(files.get("log-after"), replica);
            Service service = replica.service();
            assertThat(replica.textsTo(OPERATOR)).endsWith("status", "RELEASED");
            assertThat(replica.textsTo(CERTIFIED)).endsWith("CONFIRMED");
            assertThat(replica.outputs.reloads).endsWith("reloaded", "wanted", "cannot read missing");
            assertThat(service.tables().file()).isEqualTo("next");
            assertThat(service.ownerOf(CERTIFIED)).isEqualTo("réseau");
            assertThat(service.isReady(OPERATOR)).isFalse();
            assertThat(service.condition(WEST).capacityBps()).isEqualTo(5_000_000);
            assertThat(List.of(
                            service.engine().link(EAST).calls(LARGE),
                            service.engine().liveCalls()))
                    .containsExactly(1, 3);
            assertThat(List.of(replica.state.seed(), service.nowMillis() - MockLog.START_MILLIS))
                    .containsExactly(5L, 3000L);
        }
        assertThat(restored.snapshot()).isEqualTo(replayed.snapshot());
    }

    private static void record(ZipOutputStream zip) throws IOException {
        MockLog log = new MockLog();
        Requests requests = new Requests();
        MockMember one = new MockMember(1, log);
        MockMember two = new MockMember(2, log);
        new MockMember(0, log).offer(5, 1, 2).commit();
        one.outbound.add(Message.Input.LOSS, 0, "");
        one.commit();
        two.outbound.add(Message.Input.OPEN_CERTIFIED, ReplicatedService.ownIdOf(CERTIFIED), "réseau");
        two.request(CERTIFIED, requests.hello("", Frames.VERSION, 0, 0))
                .request(CERTIFIED, requests.admit(1, CallPath.of(EAST, LARGE), 60_000))
                .commit();
        log.pass(1000);
        log.wallMillis -= 5000;
        log.elect();
        one.request(one.connect("ctl"), requests.setCapacity(WEST, 5_000_000))
                .request(OPERATOR, requests.admit(1, CallPath.of(EAST, SMALL), 0))
                .request(OPERATOR, requests.reload("next"))
                .request(OPERATOR, requests.release(1));
        one.outbound.addParts(new UnsafeBuffer(TableFile.encode(MockMember.TABLES)));
        one.commit();
        put(zip, "log-before", takeEntries(log));
        put(zip, "snapshot", log.replica.snapshot());

        log.pass(2000);
        one.endTables(log.replica.wanted.get(0)).close(OPERATOR).commit();
        two.outbound.add(Message.Input.RELOAD, 0, "missing");
        two.commit();
        two.failTables(log.replica.wanted.get(1))
                .request(CERTIFIED, requests.confirm(1))
                .commit();
        put(zip, "log-after", takeEntries(log));
    }

    private static void put(ZipOutputStream zip, String name, byte[] bytes) throws IOException {
        zip.putNextEntry(new ZipEntry(name));
        zip.write(bytes);
    }

    /** Each is its time, its length and its bytes. */
    private static byte[] takeEntries(MockLog log) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        DataOutputStream out = new DataOutputStream(bytes);
        for (MockLog.Entry entry : log.entries) {
            out.writeLong(entry.wallMillis());
            out.writeInt(entry.message().length);
            out.write(entry.message());
        }
        log.entries.clear();
        return bytes.toByteArray();
    }

    private static void replay(byte[] entries, MockReplica replica) throws IOException {
        for (DataInputStream in = new DataInputStream(new ByteArrayInputStream(entries)); in.available() > 0; ) {
            new MockLog.Entry(in.readLong(), in.readNBytes(in.readInt())).applyTo(replica);
        }
    }
}
