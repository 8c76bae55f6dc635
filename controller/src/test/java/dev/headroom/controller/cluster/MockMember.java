package dev.headroom.controller.cluster;

import dev.headroom.controller.Outputs;
import dev.headroom.controller.Requests;
import dev.headroom.controller.TestTables;
import dev.headroom.controller.engine.Engine;
import dev.headroom.controller.service.Rebuilder;
import dev.headroom.controller.service.Service;
import dev.headroom.controller.service.TableSet;
import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.table.TableFile;
import dev.headroom.protocol.table.Tables;
import dev.headroom.protocol.wire.Frames;
import java.util.Set;
import org.agrona.DirectBuffer;
import org.agrona.concurrent.UnsafeBuffer;

/** What a member puts into its stream. Sessions go by their ids in the service, and "ctl" is an operator. */
final class MockMember {
    static final Tables TABLES = TestTables.withPolicies(TestTables.threeLinks());

    final Requests requests = new Requests();
    final int number;
    Outbound outbound;

    private final MockLog log;
    private long nextSession;

    MockMember(int number, MockLog log) {
        this.number = number;
        this.log = log;
        startOver();
    }

    /** As after a restart, or a time without a majority. */
    void startOver() {
        outbound = new Outbound(number, Set.of("ctl"));
    }

    /** Offers a service that has these small calls on the west link, of the first owner. */
    MockMember offer(long seed, long... callIds) {
        Outputs ignored = new Outputs();
        Service service = new Rebuilder(Engine.withoutTables(64), TABLES.directory())
                .finish(TableSet.of(TABLES), log.wallMillis, Set.of(), ignored, ignored);
        service.open(0, null);
        serve(service, requests.hello("seeded", Frames.VERSION, 0, 0));
        for (long callId : callIds) {
            serve(service, requests.admit(callId, CallPath.of(TestTables.WEST, TestTables.SMALL), 0));
        }
        service.close(0);
        outbound.addParts(service.snapshot());
        outbound.add(Message.Input.FOUND, seed, new UnsafeBuffer(new byte[Long.BYTES]), 0, Long.BYTES);
        return this;
    }

    /** A session that has yet to say Hello. */
    long open() {
        outbound.add(Message.Input.OPEN, nextSession, "");
        return ReplicatedService.sessionOf(number, nextSession++);
    }

    long connect(String owner) {
        long session = open();
        request(session, requests.hello(owner, Frames.VERSION, 0, 0));
        return session;
    }

    MockMember request(long session, DirectBuffer frame) {
        outbound.add(Message.Input.REQUEST, ReplicatedService.ownIdOf(session), frame, 0, Frames.length(frame, 0));
        return this;
    }

    MockMember close(long session) {
        outbound.add(Message.Input.CLOSE, ReplicatedService.ownIdOf(session), "");
        return this;
    }

    MockMember sendTables(MockReplica.Wanted wanted, Tables tables) {
        outbound.addParts(new UnsafeBuffer(TableFile.encode(tables)));
        return endTables(wanted);
    }

    MockMember endTables(MockReplica.Wanted wanted) {
        outbound.add(Message.Input.TABLES, wanted.load(), wanted.file());
        return this;
    }

    MockMember failTables(MockReplica.Wanted wanted) {
        outbound.add(Message.Input.TABLES_FAILED, wanted.load(), "cannot read " + wanted.file());
        return this;
    }

    /** Puts all that is waiting into the log, without loss. */
    void commit() {
        outbound.seal();
        while (outbound.isWaiting()) {
            int[] applied = {0};
            outbound.send(
                    message -> {
                        if (!log.append(bytes(message))) {
                            throw new AssertionError("the log has ignored a message of member " + number);
                        }
                        applied[0]++;
                        return true;
                    },
                    log.replica.state.streamOf(number));
            for (; applied[0] > 0; applied[0]--) {
                outbound.onApplied();
            }
        }
    }

    static byte[] bytes(DirectBuffer message) {
        byte[] copy = new byte[message.capacity()];
        message.getBytes(0, copy);
        return copy;
    }

    private static void serve(Service service, DirectBuffer frame) {
        service.request(0, frame, 0, Frames.length(frame, 0));
    }
}
