package dev.headroom.controller.node;

import dev.headroom.controller.journal.Storage;
import dev.headroom.controller.log.OperatorLog;
import dev.headroom.controller.service.TableSet;
import dev.headroom.controller.transport.Access;
import dev.headroom.controller.transport.shm.RingServer;
import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.client.Endpoint;
import dev.headroom.protocol.client.PipelinedClient;
import dev.headroom.protocol.client.SharedMemoryAddress;
import dev.headroom.protocol.table.Tables;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.SocketAddress;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import org.agrona.IoUtil;
import org.jspecify.annotations.Nullable;

/**
 * Plays calls against a controller that is then thrown away, so that the real one finds its code loaded and compiled.
 * Every kind of request about a call takes part, since compiled code is dropped when it meets a case that it has not seen.
 */
final class WarmUp {
    private static final int CONNECTIONS = 4;
    private static final int MAX_CALLS = 1024;
    private static final int TRIPS = 1500;

    /** A slow start is an outage, which is worse than slow first answers. */
    private static final long MOST_NANOS = TimeUnit.MILLISECONDS.toNanos(600);

    private static final int MOST_LINKS = 4;
    private static final long SEGMENT_BYTES = 2L << 20;
    private static final int HOLD_MILLIS = 60_000;

    private final List<CallPath> paths = new ArrayList<>();
    private final SplittableRandom random = new SplittableRandom(1);

    private WarmUp(Tables tables) {
        for (int link = 0; link < Math.min(MOST_LINKS, tables.links().size()); link++) {
            for (int classId : tables.tableOf(link).classIds()) {
                paths.add(CallPath.of(link, classId));
            }
        }
    }

    /** Its journal goes in a folder of its own inside {@code dataFolder}, whose lock the caller holds. With a {@code socket}, shared memory takes part. */
    static void play(TableSet tables, Path dataFolder, @Nullable Path socket, boolean busyPoll, Platform platform) {
        File scratch = dataFolder.resolve("warm-up").toFile();
        IoUtil.delete(scratch, true);
        Storage storage = new Storage(scratch.toPath(), false, SEGMENT_BYTES, 0, false);
        Platform silent = new Platform(platform.clocks(), new OperatorLog(line -> {}), platform.epoll());
        Path ownSocket = socket == null ? null : RingServer.scratchBeside(socket);
        try (ControllerServer server = new ControllerServer(
                tables, storage, Access.loopback(0, ownSocket), new Tuning(MAX_CALLS, false, busyPoll), silent)) {
            WarmUp warmUp = new WarmUp(tables.tables());
            for (int connection = 0; connection < CONNECTIONS; connection++) {
                SocketAddress address =
                        ownSocket == null || connection % 2 == 0 ? server.address() : SharedMemoryAddress.of(ownSocket);
                try (PipelinedClient client = PipelinedClient.connect(Endpoint.of(address, "warm-up"))) {
                    warmUp.play(client);
                }
            }
        } catch (IOException | UncheckedIOException | BadInputException e) {
            // A nearly full disk must not keep the controller from starting and taking releases.
            platform.log().report("cannot warm up, so the first answers will be slow: " + e.getMessage());
        } finally {
            IoUtil.delete(scratch, true);
        }
    }

    private void play(PipelinedClient client) throws IOException {
        long began = System.nanoTime();
        for (int trip = 0; trip < TRIPS && System.nanoTime() - began < MOST_NANOS / CONNECTIONS; trip++) {
            for (int request = trip % 16 == 0 ? 64 : 1; request > 0; request--) {
                queue(client);
            }
            while (client.inFlight() > 0) {
                client.await((requestId, outcome, link) -> {});
            }
        }
    }

    private void queue(PipelinedClient client) {
        long callId = random.nextInt(2 * MAX_CALLS);
        CallPath path = paths.get(random.nextInt(paths.size()));
        switch (random.nextInt(16)) {
            case 0 -> client.hold(callId, path, HOLD_MILLIS);
            case 1 -> client.confirm(callId);
            case 2 -> client.modify(callId, path);
            case 3 -> client.ask(path);
            case 4, 5, 6, 7, 8, 9 -> client.release(callId);
            default -> client.admit(callId, path);
        }
    }
}
