package dev.headroom.protocol.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Descriptor;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.sbe.AdmitDecoder;
import dev.headroom.protocol.sbe.GetNamesDecoder;
import dev.headroom.protocol.sbe.HelloDecoder;
import dev.headroom.protocol.sbe.ReleaseDecoder;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** The clients against a stand-in for a controller of version 1, which would skip M without a word. */
@Timeout(60)
class OlderControllerTest {
    private static final CallSpec WITH_M = bucket(1500);
    private static final CallSpec WITHOUT_M = bucket(0);

    /** The ids of the messages that came, but for Hello and GetNames. */
    private final List<Integer> commands = new CopyOnWriteArrayList<>();

    private ServerSocket listener;
    private Endpoint endpoint;
    private volatile int version = 1;

    private static CallSpec bucket(long maxPacketBytes) {
        return CallSpec.of(
                List.of("east"), new Descriptor().tokenBucket(125_000, 1696, 0).maxPacketBytes(maxPacketBytes));
    }

    @BeforeEach
    void listen() throws IOException {
        listener = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
        endpoint = Endpoint.of(listener.getLocalSocketAddress(), "a");
        new Thread(() -> {
                    while (!listener.isClosed()) {
                        try (Socket socket = listener.accept()) {
                            serve(socket);
                        } catch (IOException e) {
                            // The client has gone, or the test is over.
                        }
                    }
                })
                .start();
    }

    @AfterEach
    void stop() throws IOException {
        listener.close();
    }

    /** Has no names and admits everything. It hangs up once the version changes, as a restart would. */
    private void serve(Socket socket) throws IOException {
        int spoken = version;
        InputStream in = socket.getInputStream();
        for (int length = in.read(); length > 0 && spoken == version; length = in.read()) {
            int message = in.readNBytes(length - 1)[5];
            String reply = switch (message) {
                case HelloDecoder.TEMPLATE_ID -> "1a000000 0e00 6500 5248 0V00 0000000000000000 0V00 01000000";
                case GetNamesDecoder.TEMPLATE_ID -> "18000000 0800 6900 5248 0V00 0000000000000000 0200 0000";
                default -> {
                    commands.add(message);
                    yield "18000000 0c00 6600 5248 0V00 0000000000000000 01 00 ffff";
                }
            };
            socket.getOutputStream()
                    .write(HexFormat.of().parseHex(reply.replace(" ", "").replace("V", String.valueOf(spoken))));
        }
    }

    @Test
    void theSimpleClientSendsNothingThatHasMAndGoesOnWithout() throws IOException {
        try (HeadroomClient client = HeadroomClient.connect(endpoint)) {
            assertThatThrownBy(() -> client.admit(1, WITH_M))
                    .isInstanceOf(BadInputException.class)
                    .hasMessageContainingAll("M=1500", "speaks version 1", "upgrade the controller");
            assertThatThrownBy(() -> client.resync(Map.of(1L, WITHOUT_M, 2L, WITH_M)))
                    .isInstanceOf(BadInputException.class);

            assertThat(client.admit(1, WITHOUT_M).outcome()).isEqualTo(Outcome.ADMITTED);
            assertThat(commands).containsExactly(AdmitDecoder.TEMPLATE_ID);
        }
    }

    @Test
    void theSimpleClientNoticesAnUpgrade() throws IOException {
        try (HeadroomClient client = HeadroomClient.connect(endpoint)) {
            version = 2;

            assertThat(client.admit(1, WITH_M).outcome()).isEqualTo(Outcome.ADMITTED);
        }
    }

    @Test
    void thePipelinedClientQueuesNothingThatHasMAndGoesOnWithout() throws IOException {
        try (PipelinedClient client = PipelinedClient.connect(endpoint)) {
            CallPath path = WITH_M.path(client.directory());
            assertThatThrownBy(() -> client.admit(1, path)).isInstanceOf(BadInputException.class);

            assertThat(client.release(1)).isEqualTo(1);
            client.await((requestId, outcome, link) -> {});
            assertThat(commands).containsExactly(ReleaseDecoder.TEMPLATE_ID);
        }
    }

    @Test
    void thePipelinedClientDoesNotRepeatMToAnOlderController() throws IOException {
        version = 2;
        try (PipelinedClient client = PipelinedClient.connect(endpoint)) {
            client.admit(1, WITH_M.path(client.directory()));
            version = 1;

            for (int attempt = 0; attempt < 2; attempt++) {
                assertThatThrownBy(() -> client.await((requestId, outcome, link) -> {}))
                        .isInstanceOf(BadInputException.class);
            }
            assertThat(commands).isEmpty();
        }
    }
}
