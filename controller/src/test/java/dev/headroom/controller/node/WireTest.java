package dev.headroom.controller.node;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headroom.controller.TestTables;
import dev.headroom.controller.journal.Storage;
import dev.headroom.controller.service.TableSet;
import dev.headroom.controller.transport.Access;
import dev.headroom.protocol.Descriptor;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.client.CallSpec;
import dev.headroom.protocol.client.HeadroomClient;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The server as a client that shares none of its code sees it. */
@Timeout(60)
class WireTest {
    private static final String NO_SESSION = "0000000000000000 00000000";
    private static final String HELLO = "25000000 1600 0100 5248 0100 0100000000000000 0100 " + NO_SESSION + " 0100 61";
    private static final String GET_LINK = "16000000 0a00 0600 5248 0100 0200000000000000 0000";
    private static final String GET_CALLS = "1c000000 1000 0800 5248 0100 0200000000000000 00000000 feff ffff";

    /** A descriptor as far as version 1 has it: r 125,000 and b 1,696. */
    private static final String BUCKET =
            "0000000000000000 48e8010000000000 a006000000000000 0000000000000000 00000000 00000000 05";

    private static final int FAULT = 107;

    @TempDir
    Path folder;

    private ControllerServer server;

    @BeforeEach
    void start() throws IOException {
        Access access = new Access(
                Access.loopback(0, null).address(), null, null, null, Set.of("a"), 100, Duration.ofSeconds(20));
        server = ControllerServer.start(
                TableSet.of(TestTables.withPolicies(TestTables.threeLinksWithDescriptors())),
                Storage.in(folder),
                access,
                Tuning.plain(100));
    }

    @AfterEach
    void othersAreStillServed() throws IOException {
        try (ControllerServer stopping = server;
                HeadroomClient client = HeadroomClient.connect(stopping.address(), "bystander")) {
            assertThat(client.release(1).outcome()).isEqualTo(Outcome.UNKNOWN_CALL);
        }
    }

    private Socket connect() throws IOException {
        Socket socket =
                new Socket(server.address().getAddress(), server.address().getPort());
        socket.setSoTimeout(20_000);
        socket.setTcpNoDelay(true);
        return socket;
    }

    private static byte[] bytes(String hex) {
        return HexFormat.of().parseHex(hex.replace(" ", ""));
    }

    private static ByteBuffer frame(InputStream in) throws IOException {
        byte[] length = in.readNBytes(4);
        ByteBuffer frame = ByteBuffer.allocate(
                ByteBuffer.wrap(length).order(ByteOrder.LITTLE_ENDIAN).getInt());
        return frame.put(length).put(in.readNBytes(frame.remaining())).order(ByteOrder.LITTLE_ENDIAN);
    }

    private static ByteBuffer exchange(Socket socket, String hex) throws IOException {
        socket.getOutputStream().write(bytes(hex));
        return frame(socket.getInputStream());
    }

    private static String hello(String version) {
        return HELLO.replace("0100 " + NO_SESSION, version + NO_SESSION);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2})
    void eachStoredConversationHoldsEvenByteByByte(int version) throws IOException {
        try (Socket socket = connect()) {
            for (String line : Files.readAllLines(Path.of("../protocol/samples/wire-format-" + version + ".txt"))) {
                if (line.startsWith(">")) {
                    for (byte single : bytes(line.substring(1))) {
                        socket.getOutputStream().write(single);
                    }
                } else if (line.startsWith("<")) {
                    assertThat(frame(socket.getInputStream()).array()).as(line).isEqualTo(bytes(line.substring(1)));
                } else if (line.startsWith("~")) {
                    assertThat(Arrays.copyOfRange(frame(socket.getInputStream()).array(), 4, 20))
                            .as(line)
                            .isEqualTo(Arrays.copyOfRange(bytes(line.substring(1)), 4, 20));
                }
            }
        }
    }

    @ParameterizedTest
    @CsvSource({"0100, 1", "0200, 2", "0900, 2"})
    void theVersionInUseIsTheNewestThatBothSpeak(String offered, short inUse) throws IOException {
        try (Socket socket = connect()) {
            ByteBuffer welcome = exchange(socket, hello(offered));

            assertThat(List.of(welcome.getShort(10), welcome.getShort(20))).containsOnly(inUse);
        }
    }

    @ParameterizedTest
    @CsvSource({"0200, dc050000, 1500", "0200, dc050000eeee, 1500", "0200, '', 0", "0200, dc05, 0", "0100, dc050000, 0"
    })
    void mIsReadWhereTheVersionAndTheEntryHaveIt(String version, String tail, long expected) throws IOException {
        int extra = tail.length() / 2;
        String admit =
                "%02x000000 1400 0200 5248 %s 0200000000000000 0100000000000000 00000000 0400 0100 0000 feff %02x00 0100"
                        .formatted(85 + extra, version, 41 + extra);
        try (Socket socket = connect();
                HeadroomClient client = HeadroomClient.connect(server.address(), "a")) {
            exchange(socket, hello(version));
            exchange(socket, admit + BUCKET + tail);

            assertThat(client.calls().get(0).spec().descriptor())
                    .extracting(Descriptor::maxPacketBytes)
                    .isEqualTo(expected);
        }
    }

    @Test
    void aVersionOneClientIsAnsweredInVersionOneBesideANewerOne() throws IOException {
        try (Socket socket = connect();
                HeadroomClient client = HeadroomClient.connect(server.address(), "a")) {
            exchange(socket, HELLO);
            client.admit(
                    1,
                    CallSpec.of(
                            List.of("east"),
                            new Descriptor().tokenBucket(125_000, 1696, 0).maxPacketBytes(1500)));

            assertThat(exchange(socket, GET_CALLS).array())
                    .isEqualTo(bytes("5f000000 0c00 6a00 5248 0100 0200000000000000 00000000 0e00 0100"
                            + " 0100000000000000 00000000 0000 0400 0100 0000 feff 2900 0100" + BUCKET));
            client.resync(Map.of());
            assertThat(frame(socket.getInputStream()).getShort(10))
                    .as("the version of its FENCED")
                    .isOne();
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"0100", "0200"})
    void aPageOfTheLongestPathsHas28CallsAndFitsAFrame(String version) throws IOException {
        CallSpec longest = CallSpec.of(Collections.nCopies(Limits.MAX_PATH_LINKS, "east"), new Descriptor().ubr(0));
        try (Socket socket = connect();
                HeadroomClient client = HeadroomClient.connect(server.address(), "a")) {
            for (int call = 0; call < 40; call++) {
                client.admit(call, longest);
            }
            exchange(socket, hello(version));
            ByteBuffer page = exchange(socket, GET_CALLS);

            assertThat(page.getShort(26)).isEqualTo((short) 28);
            assertThat(page.capacity()).isLessThanOrEqualTo(4096);
        }
    }

    /** Of a small call on east, with call id 7 and these bytes after its path. */
    private static String admitEndingIn(String hex) {
        return HexFormat.of().toHexDigits(Integer.reverseBytes(50 + bytes(hex).length))
                + "1a00 0200 5248 0200 0200000000000000 0700000000000000 00000000 ff ff 00000000"
                + "0400 0100 0000 0000 2d00 0000" + hex;
    }

    @Test
    void anEmptyTextADecimalOneAndAnyInVersionOneLeaveACallWithItsNumber() throws IOException {
        try (Socket newer = connect();
                Socket older = connect()) {
            exchange(newer, hello("0200"));
            exchange(older, HELLO);
            exchange(newer, admitEndingIn(""));

            assertThat(List.of(
                            exchange(newer, admitEndingIn("0000")),
                            exchange(newer, admitEndingIn("0100 37")),
                            exchange(older, admitEndingIn("0300 614062"))))
                    .extracting(answer -> answer.get(20))
                    .containsOnly((byte) Outcome.ALREADY_ADMITTED.code());
        }
    }

    @Test
    void aTextThatIsTooLongOrNotUtf8IsABadValueAndAdmitsNothing() throws IOException {
        try (Socket socket = connect()) {
            exchange(socket, hello("0200"));
            for (String text : List.of("0001" + "78".repeat(256), "0100 ff", "0200 c080", "0300 eda080", "0200 61c3")) {
                ByteBuffer reply = exchange(socket, admitEndingIn(text));

                assertThat(reply.getShort(6)).as(text).isEqualTo((short) FAULT);
                assertThat(reply.get(20)).as(text).isEqualTo((byte) 12);
            }
            assertThat(exchange(socket, GET_CALLS).getShort(26)).isZero();
        }
    }

    @Test
    void aTextThatIsCutShortIsMalformed() throws IOException {
        for (String text : List.of("03", "0300", "0300 6140")) {
            try (Socket socket = connect()) {
                exchange(socket, hello("0200"));
                ByteBuffer reply = exchange(socket, admitEndingIn(text));

                assertThat(reply.getShort(6)).as(text).isEqualTo((short) FAULT);
                assertThat(reply.get(20)).as(text).isOne();
            }
        }
    }

    @Test
    void aVersionOneClientSeesACallWithoutItsText() throws IOException {
        try (Socket newer = connect();
                Socket older = connect()) {
            exchange(newer, hello("0200"));
            exchange(newer, admitEndingIn("0300 614062"));
            exchange(older, HELLO);

            assertThat(exchange(older, GET_CALLS).array())
                    .isEqualTo(bytes("36000000 0c00 6a00 5248 0100 0200000000000000 00000000 0e00 0100"
                            + " 40a68e01b5d80875 00000000 0000 0400 0100 0000 0000 2900 0000"));
        }
    }

    @ParameterizedTest
    @CsvSource({
        "false, 1, 474554202f20485454502f312e310d0a0d0a",
        "false, 1, 00000000",
        "false, 3, " + GET_LINK,
        "false, 4, 25000000 1600 0100 5248 0100 0100000000000000 0000 " + NO_SESSION + " 0100 61",
        "false, 5, 25000000 1600 0100 5248 0100 0100000000000000 0100 " + NO_SESSION + " 0100 0a",
        "false, 1, 25000000 1600 0100 5248 0100 0100000000000000 0100 " + NO_SESSION + " ff00 61",
        "true, 1, 14000000 1000 0400 5248 0100 0200000000000000",
        "true, 1, 14000000 0800 0500 0000 0100 0200000000000000",
        "true, 1, 28000000 1400 0200 5248 0100 0200000000000000 0100000000000000 00000000 0400 0200 0000 0000"
    })
    void aMalformedFrameGetsAFaultAndEndsItsConnection(boolean afterHello, byte code, String hex) throws IOException {
        try (Socket socket = connect()) {
            if (afterHello) {
                socket.getOutputStream().write(bytes(HELLO));
                frame(socket.getInputStream());
            }
            socket.getOutputStream().write(bytes(hex));
            ByteBuffer reply = frame(socket.getInputStream());

            assertThat(reply.getShort(6)).isEqualTo((short) FAULT);
            assertThat(reply.get(20)).isEqualTo(code);
            assertThat(socket.getInputStream().read()).isEqualTo(-1);
        }
    }

    @Test
    void aSessionThatLostTheReplyToItsResyncIsNotFencedByIt() throws IOException {
        List<Integer> replies = new ArrayList<>();
        for (String session : List.of("07", "07", "08")) {
            try (Socket socket = connect()) {
                socket.getOutputStream().write(bytes(HELLO.replace(NO_SESSION, session + "00000000000000 01000000")));
                replies.add((int) frame(socket.getInputStream()).getShort(6));
                if (replies.size() == 1) {
                    socket.getOutputStream().write(bytes("14000000 0800 0b00 5248 0100 0200000000000000"));
                    frame(socket.getInputStream());
                }
            }
        }

        assertThat(replies).containsExactly(101, 101, FAULT);
    }

    @Test
    void aSessionsOtherConnectionIsClosedButNotFenced() throws IOException {
        byte[] hello = bytes(HELLO.replace(NO_SESSION, "0700000000000000 00000000"));
        try (Socket first = connect();
                Socket second = connect()) {
            for (Socket socket : List.of(first, second)) {
                socket.getOutputStream().write(hello);
                assertThat(frame(socket.getInputStream()).getShort(6)).isEqualTo((short) 101);
            }

            assertThat(first.getInputStream().read()).isEqualTo(-1);
        }
    }

    @Test
    void anUnknownMessageGetsAFaultAndTheConnectionLives() throws IOException {
        try (Socket socket = connect()) {
            socket.getOutputStream().write(bytes(HELLO + "14000000 0800 6300 5248 0100 0200000000000000" + GET_LINK));
            InputStream in = socket.getInputStream();

            assertThat(List.of(frame(in), frame(in), frame(in)))
                    .extracting(reply -> (int) reply.getShort(6))
                    .containsExactly(101, FAULT, 104);
        }
    }

    @Test
    void randomMessagesAreEachAnswered() throws IOException {
        SplittableRandom random = new SplittableRandom(1);
        for (int round = 0; round < 1500; round++) {
            ByteBuffer message = ByteBuffer.allocate(random.nextInt(20, 100)).order(ByteOrder.LITTLE_ENDIAN);
            for (int at = 0; at < message.capacity(); at++) {
                message.put(at, (byte) (random.nextBoolean() ? random.nextInt(5) : random.nextInt(8) == 0 ? 0xFF : 0));
            }
            message.putInt(message.capacity())
                    .putShort((short) random.nextInt(6, 24))
                    .putShort((short) random.nextInt(1, 19))
                    .putShort((short) 18514);
            try (Socket socket = connect()) {
                socket.getOutputStream().write(bytes(HELLO + HexFormat.of().formatHex(message.array())));
                frame(socket.getInputStream());
                assertThat(frame(socket.getInputStream()).getLong(12))
                        .as("round %d", round)
                        .isEqualTo(message.getLong(12));
            }
        }
    }

    @Test
    void aClientThatReadsLateIsHeldBackAndThenGetsEveryReply() throws IOException {
        byte[] getNames = bytes("17000000 0b00 0700 5248 0100 0200000000000000 0000 00");
        int requests = 0;
        try (SocketChannel channel = SocketChannel.open(server.address());
                Selector selector = Selector.open()) {
            channel.write(ByteBuffer.wrap(bytes(HELLO)));
            ByteBuffer block =
                    ByteBuffer.wrap(bytes(HexFormat.of().formatHex(getNames).repeat(1000)));
            SelectionKey key = channel.configureBlocking(false).register(selector, SelectionKey.OP_WRITE);
            long written = 0;
            while (written < 1 << 28 && selector.select(ready -> {}, 1000) > 0) {
                written += channel.write(block.hasRemaining() ? block : block.rewind());
            }
            assertThat(written).as("the server stops reading").isLessThan(1 << 28);
            key.cancel();
            selector.selectNow();
            InputStream in = new BufferedInputStream(
                    ((SocketChannel) channel.configureBlocking(true)).socket().getInputStream());
            for (frame(in); requests < written / getNames.length; requests++) {
                assertThat(frame(in).getShort(6)).isEqualTo((short) 105);
            }
        }
        assertThat(requests).isPositive();
    }
}
