package dev.headroom.fuzz;

import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Priority;
import dev.headroom.protocol.client.CallSpec;
import dev.headroom.protocol.client.Endpoint;
import dev.headroom.protocol.client.HeadroomClient;
import dev.headroom.protocol.client.PipelinedClient;
import dev.headroom.protocol.wire.Frames;
import java.io.IOException;
import java.io.InputStream;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.Channels;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/**
 * A controller's bytes, to the Java clients. The first byte says how many requests a real service answers. The rest of
 * the input comes in place of the next reply.
 */
public final class ClientTarget {
    /** More than {@link #talk} makes. */
    static final int REQUESTS = 96;

    private static final UnixDomainSocketAddress ADDRESS = UnixDomainSocketAddress.of("peer.socket");
    private static final Endpoint ENDPOINT = Endpoint.of(ADDRESS, Controller.OPERATOR);

    private final Controller controller = new Controller(Controller.TABLES);
    private final byte[] forged;
    private int soundReplies;

    private ClientTarget(byte[] input) {
        soundReplies = Byte.toUnsignedInt(input[0]) % REQUESTS;
        // Ends any frame, and then gives an impossible length, so that no client waits for its time-out.
        forged = Arrays.copyOfRange(input, 1, input.length + Frames.MAX_BYTES + Integer.BYTES);
    }

    public static void fuzzerTestOneInput(byte[] input) throws IOException {
        if (input.length == 0) {
            return;
        }
        Files.deleteIfExists(ADDRESS.getPath());
        CompletableFuture<Void> peer;
        try (ServerSocketChannel listener =
                ServerSocketChannel.open(StandardProtocolFamily.UNIX).bind(ADDRESS)) {
            peer = CompletableFuture.runAsync(() -> new ClientTarget(input).accept(listener));
            try {
                talk();
            } catch (BadInputException | IOException expected) {
                // A clear error.
            }
        }
        peer.join();
    }

    private static void talk() throws IOException {
        CallSpec call = CallSpec.of(List.of("east", "west"), "small").withPriority(new Priority(3, 3));
        try (HeadroomClient client = HeadroomClient.connect(ENDPOINT)) {
            client.admit(1, call);
            client.status();
            client.link("east");
            client.calls();
            client.resync(Map.of(1L, call));
            client.renewAll();
            client.operator().setCapacity("east", 5_000_000);
            client.operator().reportLoad("east", 1_000_000);
            client.operator().releaseAll(null, null);
            client.notices();
            client.acknowledge(0);
            client.awaitNotices(Duration.ZERO);
        }
        try (PipelinedClient client = PipelinedClient.connect(ENDPOINT)) {
            client.subscribe((number, callId, reason, link, grace) -> client.acknowledge(number));
            client.admit(1, CallPath.of(0, 0));
            client.release(1);
            while (client.inFlight() > 0) {
                client.await((id, outcome, link) -> {
                    if (id > 2) {
                        throw new AssertionError("an answer to request " + id + ", which was never made");
                    }
                });
            }
        }
    }

    private void accept(ServerSocketChannel listener) {
        while (listener.isOpen()) {
            try (SocketChannel client = listener.accept()) {
                answer(client);
            } catch (IOException expected) {
                // The client has gone, or the listener is closed.
            }
        }
    }

    private void answer(SocketChannel client) throws IOException {
        controller.reconnect();
        InputStream in = Channels.newInputStream(client);
        for (byte[] head = in.readNBytes(Integer.BYTES);
                head.length == Integer.BYTES;
                head = in.readNBytes(Integer.BYTES)) {
            byte[] request = Arrays.copyOf(
                    head, ByteBuffer.wrap(head).order(ByteOrder.LITTLE_ENDIAN).getInt());
            in.readNBytes(request, Integer.BYTES, request.length - Integer.BYTES);
            client.write(ByteBuffer.wrap(soundReplies-- > 0 ? controller.serve(request) : forged));
        }
    }
}
