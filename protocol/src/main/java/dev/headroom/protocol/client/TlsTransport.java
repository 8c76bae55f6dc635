package dev.headroom.protocol.client;

import dev.headroom.protocol.wire.Transport;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.nio.ByteBuffer;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import org.agrona.CloseHelper;

/** TLS that checks the controller's name. Unlike the plain transport, it allocates. */
final class TlsTransport implements Transport {
    private final Socket plain = new Socket();
    private final SSLSocket socket;
    private final byte[] scratch = new byte[16 * 1024];

    TlsTransport(InetSocketAddress address, SSLContext context, long deadline) throws IOException {
        try {
            plain.connect(address, Transport.millisLeft(deadline));
            plain.setTcpNoDelay(true);
            socket = (SSLSocket)
                    context.getSocketFactory().createSocket(plain, address.getHostString(), address.getPort(), true);
            SSLParameters parameters = socket.getSSLParameters();
            parameters.setEndpointIdentificationAlgorithm("HTTPS");
            socket.setSSLParameters(parameters);
            socket.setSoTimeout(Transport.millisLeft(deadline));
            socket.startHandshake();
        } catch (IOException e) {
            close();
            throw e;
        }
    }

    /** A socket's writes have no time-out of their own, so a late one is ended by closing the socket. */
    @Override
    public void write(ByteBuffer bytes, long deadline) throws IOException {
        CompletableFuture<Boolean> written = new CompletableFuture<>();
        CompletableFuture<Void> watchdog = written.completeOnTimeout(
                        false, Transport.millisLeft(deadline), TimeUnit.MILLISECONDS)
                .thenAccept(inTime -> {
                    if (!inTime) {
                        close();
                    }
                });
        try {
            while (bytes.hasRemaining()) {
                int count = Math.min(scratch.length, bytes.remaining());
                bytes.get(scratch, 0, count);
                socket.getOutputStream().write(scratch, 0, count);
            }
        } finally {
            written.complete(true);
            watchdog.join();
        }
    }

    @Override
    public int read(ByteBuffer into, long deadline) throws IOException {
        socket.setSoTimeout(Transport.millisLeft(deadline));
        int count = socket.getInputStream().read(scratch, 0, Math.min(scratch.length, into.remaining()));
        into.put(scratch, 0, Math.max(0, count));
        return count;
    }

    @Override
    public int readNow(ByteBuffer into) throws IOException {
        try {
            return read(into, System.nanoTime() + TimeUnit.MICROSECONDS.toNanos(500));
        } catch (SocketTimeoutException nothingYet) {
            return 0;
        }
    }

    @Override
    public void close() {
        CloseHelper.quietClose(plain);
    }
}
