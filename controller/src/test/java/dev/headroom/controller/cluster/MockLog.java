package dev.headroom.controller.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.agrona.concurrent.UnsafeBuffer;

/** A committed log without Aeron. It feeds a replica, and a twin that is restored from snapshots and must give the same bytes. */
final class MockLog {
    static final long START_MILLIS = 1_000_000;

    /** An election has no bytes. */
    @SuppressWarnings("ArrayRecordComponent") // Entries are never compared.
    record Entry(long wallMillis, byte[] message) {
        boolean applyTo(MockReplica replica) {
            if (message.length == 0) {
                replica.state.onNewLeader(wallMillis);
                return false;
            }
            return replica.state.apply(new UnsafeBuffer(message), wallMillis);
        }
    }

    final MockReplica replica = new MockReplica();
    final List<Entry> entries = new ArrayList<>();

    /** The leader's clock. */
    long wallMillis = START_MILLIS;

    private MockReplica twin = new MockReplica();

    /** Says whether the message took effect. */
    boolean append(byte[] message) {
        Entry entry = new Entry(wallMillis, message);
        entries.add(entry);
        for (MockReplica each : List.of(replica, twin)) {
            each.outputs.clear();
            each.answered.clear();
        }
        boolean applied = entry.applyTo(replica);
        if (entry.applyTo(twin) != applied
                || !twin.outputs.sameAs(replica.outputs)
                || !twin.answered.equals(replica.answered)) {
            throw new AssertionError("the twin's output differs at entry " + entries.size());
        }
        return applied;
    }

    void elect() {
        append(new byte[0]);
    }

    /** Time passes, with a tick each second. */
    void pass(long millis) {
        for (long left = millis; left > 0; left -= 1000) {
            wallMillis += Math.min(left, 1000);
            tick();
        }
    }

    void tick() {
        UnsafeBuffer tick = new UnsafeBuffer(new byte[Message.HEADER_BYTES]);
        Message.begin(tick, 0, 1, Message.TICK);
        assertThat(append(tick.byteArray())).isFalse();
    }

    /** The old twin must be in the replica's state, however long it has run. */
    void restoreTwin() {
        byte[] snapshot = replica.snapshot();
        assertThat(twin.snapshot()).as("the twin's snapshot").isEqualTo(snapshot);
        twin = new MockReplica(snapshot);
    }
}
