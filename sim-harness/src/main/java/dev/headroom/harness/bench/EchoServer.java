package dev.headroom.harness.bench;

import dev.headroom.harness.PeerProcess;
import dev.headroom.protocol.wire.Frames;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;

/** The floor for a round trip: one blocking read and one write, on one connection. */
public final class EchoServer {
    private EchoServer() {}

    public static void main(String[] arguments) throws IOException {
        try (ServerSocketChannel listener =
                ServerSocketChannel.open().bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0))) {
            Thread echo = new Thread(() -> echo(listener), "echo");
            echo.setDaemon(true);
            echo.start();
            PeerProcess.serveUntilDismissed(listener.socket().getLocalPort());
        }
    }

    private static void echo(ServerSocketChannel listener) {
        try (SocketChannel channel = listener.accept()) {
            channel.setOption(StandardSocketOptions.TCP_NODELAY, true);
            ByteBuffer bytes = ByteBuffer.allocateDirect(Frames.MAX_BYTES);
            while (channel.read(bytes.clear()) >= 0) {
                channel.write(bytes.flip());
            }
        } catch (IOException e) {
            System.err.println("the echo server stopped: " + e);
        }
    }
}
