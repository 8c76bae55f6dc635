package dev.headroom.cli;

import dev.headroom.protocol.wire.Frames;
import java.io.Closeable;
import java.io.DataInputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.util.HexFormat;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Passes requests on to a single controller, one at a time, but for those that it is told to answer itself. */
final class PretendMember implements Closeable {
    private final ServerSocket listener = new ServerSocket(0, 8, InetAddress.getLoopbackAddress());
    private final Map<Integer, byte[]> replies = new ConcurrentHashMap<>();
    private final int controllerPort;

    PretendMember(int controllerPort) throws IOException {
        this.controllerPort = controllerPort;
        new Thread(this::accept).start();
    }

    int port() {
        return listener.getLocalPort();
    }

    void answer(int message, String hex) {
        replies.put(message, HexFormat.of().parseHex(hex.replace(" ", "")));
    }

    @Override
    public void close() throws IOException {
        listener.close();
    }

    private void accept() {
        while (!listener.isClosed()) {
            try (Socket client = listener.accept();
                    Socket controller = new Socket(listener.getInetAddress(), controllerPort)) {
                while (true) {
                    byte[] request = frame(client);
                    byte[] reply = replies.get((int) request[Frames.HEADER_OFFSET + Short.BYTES]);
                    if (reply == null) {
                        controller.getOutputStream().write(request);
                        reply = frame(controller);
                    }
                    client.getOutputStream().write(reply);
                }
            } catch (IOException e) {
                // The client has gone, or the test is over.
            }
        }
    }

    private static byte[] frame(Socket socket) throws IOException {
        DataInputStream in = new DataInputStream(socket.getInputStream());
        int littleEndian = in.readInt();
        int length = Integer.reverseBytes(littleEndian);
        return ByteBuffer.allocate(length)
                .putInt(littleEndian)
                .put(in.readNBytes(length - Integer.BYTES))
                .array();
    }
}
