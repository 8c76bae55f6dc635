package dev.headroom.harness.soak;

import dev.headroom.harness.PeerProcess;
import dev.headroom.harness.Transport;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.SocketAddress;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import org.agrona.concurrent.UnsafeBuffer;

/** A client in a process of its own, to be killed. A mapped file keeps what it has sent and what was acknowledged. */
public final class ClientProcess {
    static final int CALLS = 256;

    private static final String OWNER = "soak-killed";

    private ClientProcess() {}

    /** Its calls, as any process that maps the file sees them. */
    static CallWindow window(Path counters) throws IOException {
        try (FileChannel file = FileChannel.open(
                counters, StandardOpenOption.CREATE, StandardOpenOption.READ, StandardOpenOption.WRITE)) {
            return new CallWindow(
                    OWNER,
                    0,
                    CALLS,
                    new UnsafeBuffer(file.map(FileChannel.MapMode.READ_WRITE, 0, CallWindow.COUNTER_BYTES)));
        }
    }

    /** Returns just before the client connects. */
    static PeerProcess start(Path counters, Transport transport, int port, Path socket) throws IOException {
        return new PeerProcess(
                ClientProcess.class,
                List.of("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-XX:-UsePerfData"),
                counters.toString(),
                transport.name(),
                String.valueOf(port),
                socket.toString());
    }

    public static void main(String[] arguments) throws IOException {
        CallWindow window = window(Path.of(arguments[0]));
        SocketAddress controller =
                Transport.valueOf(arguments[1]).address(Integer.parseInt(arguments[2]), Path.of(arguments[3]));
        Thread load = new Thread(() -> load(controller, window), "load");
        load.setDaemon(true);
        load.start();
        PeerProcess.serveUntilDismissed(0);
    }

    private static void load(SocketAddress controller, CallWindow window) {
        try (LoadClients client = new LoadClients(controller, List.of(window))) {
            while (true) {
                client.serveEach();
            }
        } catch (IOException | UncheckedIOException e) {
            System.err.println("headroom: the client to be killed: " + e.getMessage());
        } finally {
            Runtime.getRuntime().halt(1);
        }
    }
}
