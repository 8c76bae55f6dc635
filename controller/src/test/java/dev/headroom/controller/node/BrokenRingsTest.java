package dev.headroom.controller.node;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.client.Endpoint;
import dev.headroom.protocol.client.PipelinedClient;
import dev.headroom.protocol.client.SharedMemoryAddress;
import dev.headroom.protocol.sbe.NameKind;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Whatever a client does to its file costs it its connection, and nobody else anything. */
@Timeout(120)
class BrokenRingsTest {
    private static final CallPath CALL = CallPath.of(0, 0);

    private final TestClocks clocks = new TestClocks(System.currentTimeMillis());
    private RunningServer server;
    private PipelinedClient bystander;
    private long calls;

    private interface Harm {
        void to(RawRings client) throws IOException;
    }

    @BeforeEach
    void start(@TempDir Path folder) throws IOException {
        server = new RunningServer(folder);
        server.clocks = clocks;
        server.start();
        bystander = PipelinedClient.connect(Endpoint.of(SharedMemoryAddress.of(server.socket), "bystander"));
    }

    @AfterEach
    void stop() throws IOException {
        checkBystander();
        assertThat(server.log).noneMatch(line -> line.contains("bystander"));
        bystander.close();
        server.close();
    }

    static Stream<Arguments> harms() {
        int size = 1792 + 2 * RawRings.CAPACITY;
        return Stream.of(
                harm("a record in its ring", client -> client.publish(client.begin(new byte[8]), 8)),
                harm("a record in its ring", client -> client.publish(client.begin(new byte[8]), 8 + 8193)),
                harm("a record in its ring", client -> client.publish(client.begin(new byte[8]), Integer.MAX_VALUE)),
                harm("a record in its ring", client -> {
                    int record = client.begin(new byte[8]);
                    client.memory.putInt(record + 4, 2);
                    client.publish(record, 16);
                }),
                harm("overwritten", client -> client.memory.putLongVolatile(RawRings.REQUESTS_TAIL, -8)),
                harm("overwritten", client -> client.memory.putLongVolatile(RawRings.REPLIES_HEAD, 1 << 20)),
                harm("overwritten", client -> client.memory.setMemory(0, size, (byte) 0)),
                harm("overwritten", client -> client.memory.setMemory(0, size, (byte) -1)),
                harm("shortened", client -> client.file.truncate(0)),
                harm("shortened", client -> client.file.truncate(RawRings.REPLIES)),
                harm("shortened", client -> client.file.truncate(size - 1)),
                harm("stalled in a frame", client -> client.begin(new byte[8])),
                harm("stalled in a frame", client -> client.send(new byte[] {40, 0, 0, 0, 1})),
                harm(
                        "does not read its replies",
                        client -> client.send(RawClient.repeat(client.requests.getNames(NameKind.CLASS, 0), 300))),
                harm("hung up in the middle of a frame", client -> {
                    client.begin(new byte[8]);
                    client.socket.close();
                }));
    }

    @ParameterizedTest(name = "{index}: {0}")
    @MethodSource("harms")
    void theLogSaysWhatTheClientDid(String words, Harm harm) throws Exception {
        try (RawRings client = new RawRings(server).hello("a")) {
            server.await(client::isControllerAsleep);
            harm.to(client);
            server.await(() -> {
                clocks.pass(words.matches(".*(stalled|does not read).*") ? 5000 : 100);
                return !server.log.isEmpty();
            });
            client.awaitEnd();
        }
        assertThat(server.log)
                .singleElement()
                .asString()
                .startsWith("shared memory: dropped the client a: ")
                .contains(words);
    }

    /** The faults strike while the controller polls, in code that gets compiled on the way, and leave no trace in the file. */
    @Test
    void aFileThatIsShortenedAndPutBackNeverStopsTheController() throws Exception {
        for (int round = 0; round < 100; round++) {
            try (RawRings client = new RawRings(server).hello("a")) {
                byte[] copy = new byte[client.memory.capacity()];
                client.send(RawClient.repeat(client.requests.ask(CALL), 100));
                client.memory.getBytes(0, copy);
                for (int cut = 0; cut < 3; cut++) {
                    client.wakeController();
                    client.file.truncate(round % 2 == 0 ? 0 : RawRings.REPLIES);
                    client.file.write(ByteBuffer.wrap(copy), 0);
                }
                checkBystander();
            }
            server.awaitConnections(1);
        }
    }

    @Test
    void scribblingAndChangingFramesUnderTheControllersEyesHarmsNobody() throws Exception {
        SplittableRandom random = new SplittableRandom(17);
        for (int round = 0; round < 100; round++) {
            try (RawRings client = new RawRings(server).hello("a")) {
                client.send(RawClient.repeat(client.requests.ask(CALL), 100));
                int[] places = {RawRings.REQUESTS, 0, RawRings.REQUESTS_TAIL, RawRings.REPLIES_HEAD - 256};
                for (int store = 0; store < 2000; store++) {
                    int place = places[random.nextInt(1 + round % places.length)];
                    int at = place + 4 * random.nextInt(place == RawRings.REQUESTS ? 1500 : 66);
                    client.memory.putIntVolatile(at, random.nextInt() >> random.nextInt(32));
                }
                client.wakeController();
                checkBystander();
            }
            server.awaitConnections(1);
        }
    }

    private void checkBystander() throws IOException {
        List<Outcome> outcomes = new ArrayList<>();
        bystander.admit(++calls, CALL);
        bystander.release(calls);
        while (bystander.inFlight() > 0) {
            bystander.await((request, outcome, link) -> outcomes.add(outcome));
        }
        assertThat(outcomes).containsExactly(Outcome.ADMITTED, Outcome.RELEASED);
    }

    private static Arguments harm(String words, Harm harm) {
        return Arguments.of(words, harm);
    }
}
