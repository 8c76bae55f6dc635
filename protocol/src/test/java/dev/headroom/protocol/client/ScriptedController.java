package dev.headroom.protocol.client;

import dev.headroom.protocol.sbe.AckNoticesDecoder;
import dev.headroom.protocol.sbe.BeginResyncDecoder;
import dev.headroom.protocol.sbe.EndResyncDecoder;
import dev.headroom.protocol.sbe.FaultCode;
import dev.headroom.protocol.sbe.GetCallsDecoder;
import dev.headroom.protocol.sbe.GetLinkDecoder;
import dev.headroom.protocol.sbe.GetNamesDecoder;
import dev.headroom.protocol.sbe.GetNoticesDecoder;
import dev.headroom.protocol.sbe.HelloDecoder;
import dev.headroom.protocol.sbe.NameKind;
import dev.headroom.protocol.sbe.ReleaseCallsDecoder;
import dev.headroom.protocol.sbe.ReleaseOtherDecoder;
import dev.headroom.protocol.sbe.RenewDecoder;
import dev.headroom.protocol.sbe.ReportLoadDecoder;
import dev.headroom.protocol.sbe.TermsEncoder;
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
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.IntPredicate;

/** A stand-in for a controller, for one connection at a time. It has one link and one class, and admits everything. */
final class ScriptedController implements Closeable {
    private static final int LAST_ID = Frames.OWNER_IDS - 1;

    /** "last" has call 7. "forgotten" is still listed, but its id is stale by the time that it is used. */
    private static final Map<Integer, String> OWNERS = Map.of(5000, "forgotten", LAST_ID, "last");

    private final ServerSocket listener = new ServerSocket(0, 8, InetAddress.getLoopbackAddress());
    private final List<Integer> commands = new CopyOnWriteArrayList<>();
    private final Map<Integer, byte[]> forged = new ConcurrentHashMap<>();
    private final List<String> terms = new CopyOnWriteArrayList<>();
    private final ScriptedNotices notices = new ScriptedNotices();
    private Socket peer = new Socket();
    private long measuredBps;
    private final List<String> hellos = new CopyOnWriteArrayList<>();
    private volatile IntPredicate ignores = message -> false;
    private volatile IntPredicate refuses = message -> false;
    private volatile FaultCode refusal = FaultCode.NO_MAJORITY;
    private volatile int losesReplyTo;
    private volatile boolean expiresAtRenewals;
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

    /** In hexadecimal, of each request that has a path. */
    List<String> terms() {
        return terms;
    }

    /** Adds a notice for each call, and pushes them if the client has subscribed. */
    synchronized void expire(long... callIds) throws IOException {
        Arrays.stream(callIds).forEach(notices::add);
        while (notices.hasToPush()) {
            peer.getOutputStream().write(reply(109, notices.block(true, mustResync), notices.nextPush()));
        }
    }

    void expireAtEachRenewal() {
        expiresAtRenewals = true;
    }

    synchronized void loseNotices() {
        notices.lose();
    }

    synchronized long acknowledged() {
        return notices.acknowledged();
    }

    synchronized void hangUp() throws IOException {
        notices.unsubscribe();
        peer.close();
    }

    /** The next request of this kind is carried out, but the connection is closed in place of its reply. */
    void loseReply(int message) {
        losesReplyTo = message;
    }

    /** The open connection is closed at its next request. */
    void restart(int newVersion, boolean afterALoss) {
        version = newVersion;
        mustResync = afterALoss;
        restarts++;
    }

    /** The next request of this kind gets these bytes for its reply; with none, the connection is closed. */
    void forge(int message, byte[] bytes) {
        forged.put(message, bytes);
    }

    /** From now on these requests get no reply. */
    void ignore(IntPredicate messages) {
        ignores = messages;
    }

    /** From now on these requests get this fault, with its name as the text, and their connection is closed. */
    void refuse(IntPredicate messages, FaultCode fault) {
        refusal = fault;
        refuses = messages;
    }

    /** The session and the epoch of each Hello. */
    List<String> hellos() {
        return hellos;
    }

    byte[] fault(FaultCode code) {
        String text = HexFormat.of().formatHex(code.name().getBytes(StandardCharsets.UTF_8));
        return reply(107, HexFormat.of().toHexDigits((byte) code.value()), hex(text.length() / 2) + text);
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
        socket.setTcpNoDelay(true);
        synchronized (this) {
            peer = socket;
            notices.unsubscribe();
        }
        InputStream in = socket.getInputStream();
        for (int length = in.read(); length > 0 && started == restarts; length = in.read()) {
            ByteBuffer request = ByteBuffer.allocate(length).order(ByteOrder.LITTLE_ENDIAN);
            request.put((byte) length).put(in.readNBytes(length - 1));
            serve(request);
        }
    }

    private synchronized void serve(ByteBuffer request) throws IOException {
        int message = request.getShort(6);
        if (message == HelloDecoder.TEMPLATE_ID) {
            hellos.add(request.getLong(22) + " " + request.getInt(30));
        }
        if (peer.isClosed() || ignores.test(message)) {
            return;
        }
        if (refuses.test(message)) {
            peer.getOutputStream().write(fault(refusal));
            peer.shutdownOutput();
            return;
        }
        if (List.of(2, 3, 9, 12).contains(message)) {
            int blockEnd = Frames.BODY_OFFSET + request.getShort(4);
            terms.add(HexFormat.of().formatHex(request.array(), blockEnd - TermsEncoder.ENCODED_LENGTH, blockEnd));
        }
        if (expiresAtRenewals && message == RenewDecoder.TEMPLATE_ID) {
            expire(request.getLong(20));
        }
        byte[] reply = replyTo(request);
        if (reply.length == 0 || message == losesReplyTo) {
            losesReplyTo = 0;
            hangUp();
        } else {
            peer.getOutputStream().write(reply);
            expire();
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
                reply(105, "", namePage(NameKind.get(request.get(22)), request.getChar(20)));
            case GetCallsDecoder.TEMPLATE_ID -> aboutOwner(request.getChar(24), reply(106, "00000000", oneCall()));
            case ReleaseCallsDecoder.TEMPLATE_ID ->
                aboutOwner(request.getChar(24), reply(108, "00000000 01000000", ""));
            case ReleaseOtherDecoder.TEMPLATE_ID -> aboutOwner(request.getChar(28), answer("04"));
            case EndResyncDecoder.TEMPLATE_ID -> reply(108, "00000000 00000000", "");
            default -> replyAboutNoticesAndRates(message, request);
        };
    }

    private byte[] replyAboutNoticesAndRates(int message, ByteBuffer request) {
        return switch (message) {
            case GetNoticesDecoder.TEMPLATE_ID ->
                reply(109, notices.block(false, mustResync), notices.page(request.getLong(20), request.get(28) == 1));
            case AckNoticesDecoder.TEMPLATE_ID ->
                notices.acknowledge(request.getLong(20))
                        ? reply(109, notices.block(false, mustResync), "1700 0000")
                        : reply(107, "0c", "0000");
            case GetLinkDecoder.TEMPLATE_ID -> linkState();
            case ReportLoadDecoder.TEMPLATE_ID -> {
                measuredBps = request.getLong(20);
                yield linkState();
            }
            default -> answer("01");
        };
    }

    private byte[] linkState() {
        String capacity = "8096980000000000";
        String newer = capacity + HexFormat.of().toHexDigits(Long.reverseBytes(measuredBps)) + "00".repeat(21) + "01";
        return reply(
                104,
                "00000000 00 00" + capacity + "0000000000000000" + (version == 1 ? "" : newer),
                "0a00 0100 00000000 0a000000 0000");
    }

    private String namePage(NameKind kind, int first) {
        if (kind == NameKind.OWNER) {
            return ownerPage(first);
        }
        return first > 0
                ? "0200 0000"
                : "0200 0100 0000" + (kind == NameKind.LINK ? "0400 65617374" : "0500 736d616c6c");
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
                + (version == 1 ? "" : "07 00 00000000 00000000") + "0400 0100 0000 0000 2d00 0000"
                + (version == 1 ? "" : "0000");
    }

    private byte[] aboutOwner(int owner, byte[] reply) {
        return owner == LAST_ID || owner == Frames.ANY || owner == Frames.OWN ? reply : reply(107, "05", "0000");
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
