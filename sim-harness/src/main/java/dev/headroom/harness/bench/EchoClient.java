package dev.headroom.harness.bench;

import dev.headroom.protocol.sbe.AdmitEncoder;
import dev.headroom.protocol.sbe.HopEncoder;
import dev.headroom.protocol.wire.Frames;
import dev.headroom.protocol.wire.PathCodec;
import java.io.IOException;
import java.net.SocketAddress;
import java.nio.ByteBuffer;

/** Sends as many bytes as a one-link admit has, and waits for them to come back. */
final class EchoClient extends SocketClient {
    private static final int MESSAGE_BYTES =
            Frames.BODY_OFFSET + AdmitEncoder.BLOCK_LENGTH + PathCodec.GROUPS_BYTES + HopEncoder.ENCODED_LENGTH;

    EchoClient(SocketAddress address) throws IOException {
        super(address);
    }

    @Override
    protected void writeRequest(ByteBuffer into) {
        into.position(into.position() + MESSAGE_BYTES);
    }

    @Override
    protected int readAnswers(ByteBuffer from) {
        int answers = from.remaining() / MESSAGE_BYTES;
        from.position(from.position() + answers * MESSAGE_BYTES);
        return answers;
    }

    @Override
    public void check() {}

    @Override
    public boolean isFilling() {
        return false;
    }
}
