package dev.headroom.protocol.client;

import dev.headroom.protocol.sbe.BeginResyncDecoder;
import dev.headroom.protocol.sbe.EndResyncDecoder;
import dev.headroom.protocol.sbe.GetCallsDecoder;
import dev.headroom.protocol.sbe.GetNamesDecoder;
import dev.headroom.protocol.sbe.HelloDecoder;
import dev.headroom.protocol.sbe.NameKind;
import dev.headroom.protocol.sbe.ReleaseCallsDecoder;
import dev.headroom.protocol.sbe.ReleaseOtherDecoder;
import dev.headroom.protocol.wire.Frames;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;

/** A stand-in for a controller, for one connection at a time. It has no links and admits everything. */
final class ScriptedController implements Closeable {
    private static final int LAST_ID = Frames.OWNER_IDS - 1;

    /** "last" has call 7. "forgotten" is still listed, but its id is stale by the time that it is used. */
    private static final Map<Integer, String> OWNERS = Map.of(5000, "forgotten", LAST_ID, "last");

    private final ServerSocket listener = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
    private final List<Integer> commands = new CopyOnWriteArrayList<>();
    private final Map<Integer, byte[]> forged = new ConcurrentHashMap<>();
    private volatile int version;
    private volatile boolean mustResync;
    private volatile int restarts;

    ScriptedController(int version) throws IOException {
        this.version = version;
        new Thread(this::accept).start();
    }

    Endpoint endpoint() {
        return Endpoint.of(listener.getLocalSocketAddress(), "a");
    }

    /** The ids of the messages that came, but for Hello and GetNames. */
    List<Integer> commands() {
        return commands;
    }

    /** The open connection is closed at its next request. */
    void restart(int newVersion, boolean afterALoss) {
        version = newVersion;
        mustResync = afterALoss;
        restarts++;
    }

    /** The next request of this kind gets these bytes for its reply. */
    void forge(int message, byte[] bytes) {
        forged.put(message, bytes);
    }

    @Override
    public void close() throws IOException {
        listener.close();
    }

    private void accept() {
        while (!listener.isClosed()) {
            try (Socket socket = listener.accept()) {
                serve(socket);
            } catch (IOException e) {
                // The client has gone, or the test is over.
            }
        }
    }

    private void serve(Socket socket) throws IOException {
        int started = restarts;
        InputStream in = socket.getInputStream();
        for (int length = in.read(); length > 0 && started == restarts; length = in.read()) {
            ByteBuffer request = ByteBuffer.allocate(length).order(ByteOrder.LITTLE_ENDIAN);
            request.put((byte) length).put(in.readNBytes(length - 1));
            socket.getOutputStream().write(replyTo(request));
        }
    }

    private byte[] replyTo(ByteBuffer request) {
        int message = request.getShort(6);
        if (forged.containsKey(message)) {
            return forged.remove(message);
        }
        if (message != HelloDecoder.TEMPLATE_ID && message != GetNamesDecoder.TEMPLATE_ID) {
            commands.add(message);
        }
        mustResync &= message != BeginResyncDecoder.TEMPLATE_ID;
        return switch (message) {
            case HelloDecoder.TEMPLATE_ID, BeginResyncDecoder.TEMPLATE_ID ->
                reply(101, version == 1 ? "0100 01000000" : "0200 01000000" + (mustResync ? "01" : "00"), "");
            case GetNamesDecoder.TEMPLATE_ID ->
                reply(
                        105,
                        "",
                        request.get(22) == NameKind.OWNER.value() ? ownerPage(request.getChar(20)) : "0200 0000");
            case GetCallsDecoder.TEMPLATE_ID -> aboutOwner(request.getChar(24), reply(106, "00000000", oneCall()));
            case ReleaseCallsDecoder.TEMPLATE_ID ->
                aboutOwner(request.getChar(24), reply(108, "00000000 01000000", ""));
            case ReleaseOtherDecoder.TEMPLATE_ID -> aboutOwner(request.getChar(28), answer("04"));
            case EndResyncDecoder.TEMPLATE_ID -> reply(108, "00000000 00000000", "");
            default -> answer("01");
        };
    }

    private String ownerPage(int first) {
        int end = Math.min(Frames.OWNER_IDS, first + 1000);
        StringBuilder page = new StringBuilder("0200" + hex(end - first));
        for (int id = first; id < end; id++) {
            byte[] name = OWNERS.getOrDefault(id, "").getBytes(StandardCharsets.UTF_8);
            page.append(hex(id)).append(hex(name.length)).append(HexFormat.of().formatHex(name));
        }
        return page.toString();
    }

    /** An Answer with this outcome and nothing else. */
    byte[] answer(String outcome) {
        return reply(102, outcome + "00 ffff" + (version == 1 ? "" : "0000 00"), "");
    }

    private String oneCall() {
        return (version == 1 ? "0e00" : "1800") + "0100 0700000000000000 00000000" + hex(LAST_ID)
                + (version == 1 ? "" : "07 00 00000000 00000000") + "0400 0100 0000 0000 2d00 0000";
    }

    private byte[] aboutOwner(int owner, byte[] reply) {
        return owner == LAST_ID || owner == Frames.ANY ? reply : reply(107, "05", "0000");
    }

    private static String hex(int uint16) {
        return HexFormat.of().toHexDigits(Short.reverseBytes((short) uint16));
    }

    /** {@code block} is what follows the request id. */
    byte[] reply(int message, String block, String rest) {
        byte[] fields = HexFormat.of().parseHex(block.replace(" ", ""));
        byte[] after = HexFormat.of().parseHex(rest.replace(" ", ""));
        ByteBuffer frame =
                ByteBuffer.allocate(20 + fields.length + after.length).order(ByteOrder.LITTLE_ENDIAN);
        frame.putInt(frame.capacity()).putShort((short) (8 + fields.length)).putShort((short) message);
        frame.putShort((short) 18514).putShort((short) version).putLong(0);
        return frame.put(fields).put(after).array();
    }
}
