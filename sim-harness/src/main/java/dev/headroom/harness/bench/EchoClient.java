package dev.headroom.harness.bench;

import java.io.IOException;
import java.net.SocketAddress;
import java.nio.ByteBuffer;

/** Sends a message, and waits for it to come back. */
final class EchoClient extends SocketClient {
    EchoClient(SocketAddress address) throws IOException {
        super(address);
    }

    @Override
    protected void writeRequest(ByteBuffer into) {
        into.position(into.position() + Echo.MESSAGE_BYTES);
    }

    @Override
    protected int readAnswers(ByteBuffer from) {
        int answers = from.remaining() / Echo.MESSAGE_BYTES;
        from.position(from.position() + answers * Echo.MESSAGE_BYTES);
        return answers;
    }
}
