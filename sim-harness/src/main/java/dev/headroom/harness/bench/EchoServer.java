package dev.headroom.harness.bench;

import dev.headroom.harness.PeerProcess;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.StandardProtocolFamily;
import java.net.StandardSocketOptions;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;

/** The least that a round trip can take: one blocking read and one write, on a thread for each connection. */
public final class EchoServer {
    private static final int BUFFER_BYTES = 64 * 1024;

    private EchoServer() {}

    /** Listens on a loopback port, or on the Unix socket that the argument names. */
    public static void main(String[] arguments) throws IOException {
        try (ServerSocketChannel listener = arguments.length > 0
                ? ServerSocketChannel.open(StandardProtocolFamily.UNIX).bind(UnixDomainSocketAddress.of(arguments[0]))
                : ServerSocketChannel.open().bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0))) {
            serveNext(listener);
            PeerProcess.serveUntilDismissed(
                    listener.getLocalAddress() instanceof InetSocketAddress tcp ? tcp.getPort() : 0);
        }
    }

    private static void serveNext(ServerSocketChannel listener) {
        Thread echo = new Thread(() -> echo(listener), "echo");
        echo.setDaemon(true);
        echo.start();
    }

    private static void echo(ServerSocketChannel listener) {
        try (SocketChannel channel = listener.accept()) {
            serveNext(listener);
            if (channel.getLocalAddress() instanceof InetSocketAddress) {
                channel.setOption(StandardSocketOptions.TCP_NODELAY, true);
            }
            ByteBuffer bytes = ByteBuffer.allocateDirect(BUFFER_BYTES);
            while (channel.read(bytes.clear()) >= 0) {
                channel.write(bytes.flip());
            }
        } catch (IOException e) {
            if (listener.isOpen()) {
                System.err.println("the echo server lost a connection: " + e);
            }
        }
    }
}
