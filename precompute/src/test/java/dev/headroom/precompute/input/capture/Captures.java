package dev.headroom.precompute.input.capture;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.stream.IntStream;

/** Makes captures, with headers written in hexadecimal. Files are little-endian, and start at {@link #START}. */
final class Captures {
    static final long START = 1_700_000_000;
    static final String MACS = "020000000001 020000000002";
    static final String FLOW_4 = "udp 10.0.0.1:5000 > 10.0.0.2:";
    static final String FLOW_6 = "udp [2001:db8:0:0:0:0:0:1]:5000 > [2001:db8:0:0:0:0:0:2]:";

    /** A packet of which only the headers were kept. */
    record Frame(String headers, int bytes) {
        Frame under(String outer) {
            return new Frame(outer + headers, hex(outer).length + bytes);
        }
    }

    private Captures() {}

    static byte[] hex(String text) {
        return HexFormat.of().parseHex(text.replace(" ", ""));
    }

    static String udp(int port) {
        return "1388 %04x 0008 0000".formatted(port);
    }

    static Frame ip4(int port, int bytes) {
        return ip4(0, 0, udp(port), bytes);
    }

    /** {@code fragment} is the field with the flags and the offset. */
    static Frame ip4(int id, int fragment, String payload, int bytes) {
        return new Frame(
                "4500 %04x %04x %04x 4011 0000 0a000001 0a000002".formatted(bytes, id, fragment) + payload, bytes);
    }

    static Frame ip6(int nextHeader, String payload, int bytes) {
        String network = "20010db8 00000000 00000000 0000000";
        return new Frame(
                "60000000 %04x %02x 40".formatted(bytes - 40, nextHeader) + network + 1 + network + 2 + payload, bytes);
    }

    /** A packet each millisecond. */
    static byte[] pcap(int linkType, Frame... frames) {
        return join(
                ints(0xA1B2C3D4, 0x00040002, 0, 0, 65_535, linkType),
                join(IntStream.range(0, frames.length)
                        .mapToObj(at -> join(
                                ints((int) START + at / 1000, at % 1000 * 1000),
                                ints(hex(frames[at].headers).length, frames[at].bytes),
                                hex(frames[at].headers)))
                        .toArray(byte[][]::new)));
    }

    static byte[] section(byte[]... blocks) {
        return join(block(0x0A0D0D0A, ints(0x1A2B3C4D, 1, -1, -1)), join(blocks));
    }

    static byte[] rawIpInterface(byte[]... options) {
        return block(1, ints(101, 0), join(options));
    }

    static byte[] packet(int from, long ticks, Frame frame, byte[]... options) {
        byte[] kept = hex(frame.headers);
        return block(
                6,
                ints(from, (int) (ticks >>> 32), (int) ticks, kept.length, frame.bytes),
                padded(kept),
                join(options));
    }

    static byte[] block(int type, byte[]... parts) {
        byte[] body = join(parts);
        return join(ints(type, body.length + 12), body, ints(body.length + 12));
    }

    static byte[] option(int code, byte... value) {
        return join(ints(value.length << 16 | code), padded(value));
    }

    static byte[] longOption(int code, long value) {
        return option(code, ints((int) value, (int) (value >>> 32)));
    }

    /** An ERF record from port A, at a time in 256ths of a second. */
    static byte[] erf(int time, int type, int lost, int wireBytes, String body) {
        return join(
                ints(time << 24, (int) START + time / 256),
                hex("%02x 04 %04x %04x %04x".formatted(type, 16 + hex(body).length, lost, wireBytes) + body));
    }

    static byte[] ints(int... values) {
        ByteBuffer bytes = ByteBuffer.allocate(4 * values.length).order(ByteOrder.LITTLE_ENDIAN);
        bytes.asIntBuffer().put(values);
        return bytes.array();
    }

    static byte[] join(byte[]... parts) {
        ByteArrayOutputStream all = new ByteArrayOutputStream();
        Arrays.stream(parts).forEach(all::writeBytes);
        return all.toByteArray();
    }

    private static byte[] padded(byte[] bytes) {
        return Arrays.copyOf(bytes, (bytes.length + 3) / 4 * 4);
    }
}
