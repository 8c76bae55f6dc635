package dev.headroom.precompute.input.recording;

import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.UserText;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** Reads a pcap or pcapng capture. A packet counts at its original length, however much of it was kept. */
final class Capture {
    private static final int PCAP_MICROS = 0xA1B2C3D4;
    private static final int PCAP_NANOS = 0xA1B23C4D;
    private static final int SECTION = 0x0A0D0D0A;
    private static final int SECTION_ORDER = 0x1A2B3C4D;
    private static final int INTERFACE = 1;
    private static final int OLD_PACKET = 2;
    private static final int UNTIMED_PACKET = 3;
    private static final int PACKET = 6;
    private static final int RESOLUTION_OPTION = 9;
    private static final int OFFSET_OPTION = 14;
    private static final int MAX_RECORD_BYTES = 1 << 28;
    private static final int MAX_INTERFACES = 65_536;
    private static final int MAX_FLOWS = 100_000;

    /** Enough of a record for its own header, its options, or a packet's headers. */
    private static final int KEPT_BYTES = 4096;

    private record Interface(int linkType, double secondsPerTick, long offsetSeconds) {}

    private final ReadOptions options;
    private final Consumer<String> warnings;
    private final Bins bins;
    private final byte[] kept = new byte[KEPT_BYTES];
    private final ByteBuffer record = ByteBuffer.wrap(kept);
    private final List<Interface> interfaces = new ArrayList<>();

    /** For each flow: its number, packets and bytes. */
    private final Map<FlowKey, long[]> flows = new LinkedHashMap<>();

    private final Set<Integer> unknownLinkTypes = new TreeSet<>();
    private long wantedFlow;
    private long packets;
    private long firstTicks;
    private double firstSeconds;

    Capture(Path file, ReadOptions options, Consumer<String> warnings) {
        this.options = options;
        this.warnings = warnings;
        bins = new Bins(file, options);
    }

    static boolean isOne(InputStream bytes) throws IOException {
        bytes.mark(Integer.BYTES);
        int magic = ByteBuffer.wrap(Arrays.copyOf(bytes.readNBytes(Integer.BYTES), Integer.BYTES))
                .getInt();
        bytes.reset();
        return IntStream.of(PCAP_MICROS, PCAP_NANOS, SECTION)
                .anyMatch(known -> magic == known || magic == Integer.reverseBytes(known));
    }

    Recording read(InputStream in) throws IOException {
        if (options.column() != null || (options.unitBits() != null && options.unitBits() != Byte.SIZE)) {
            throw bins.error("a capture has no columns, and its lengths are bytes; remove that option");
        }
        in.mark(Integer.BYTES);
        boolean blocks = ByteBuffer.wrap(in.readNBytes(Integer.BYTES)).getInt() == SECTION;
        in.reset();
        try {
            if (blocks) {
                readBlocks(in);
            } else {
                readRecords(in);
            }
        } catch (EOFException e) {
            warnings.accept("the capture is cut off after packet " + packets + ", and is read up to there");
        }
        if (!unknownLinkTypes.isEmpty()) {
            warnings.accept("link type " + unknownLinkTypes + " is not known, so those packets count but have no flow");
        }
        if (flows.size() == MAX_FLOWS) {
            warnings.accept("only its first " + MAX_FLOWS + " flows are told apart");
        }
        if (options.flow() != null && wantedFlow == 0) {
            throw bins.error("it has no flow " + UserText.quote(options.flow())
                    + "; \"headroom fit FILE --flows\" lists its " + flows.size());
        }
        List<Recording.Flow> listed = flows.entrySet().stream()
                .map(flow -> new Recording.Flow(
                        (int) flow.getValue()[0], flow.getKey().toString(), flow.getValue()[1], flow.getValue()[2]))
                .toList();
        return bins.binned(
                (blocks ? "pcapng" : "pcap")
                        + (wantedFlow == 0
                                ? ""
                                : ", flow " + listed.get((int) wantedFlow - 1).name()),
                wantedFlow == 0 ? Map.of() : Map.of("flow", String.valueOf(wantedFlow)),
                Double.NEGATIVE_INFINITY,
                listed);
    }

    private void readRecords(InputStream in) throws IOException {
        take(in, 24);
        int magic = record.order(ByteOrder.BIG_ENDIAN).getInt(0);
        record.order(magic == PCAP_MICROS || magic == PCAP_NANOS ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
        long ticksPerSecond = record.getInt(0) == PCAP_NANOS ? 1_000_000_000 : 1_000_000;
        Interface only = new Interface(record.getInt(20) & 0xFFFF, 1.0 / (double) ticksPerSecond, 0);
        while (hasMore(in)) {
            take(in, 16);
            long ticks = Integer.toUnsignedLong(record.getInt(0)) * ticksPerSecond
                    + Integer.toUnsignedLong(record.getInt(4));
            int original = record.getInt(12);
            int length = take(in, record.getInt(8));
            packet(only, ticks, original, 0, length);
        }
    }

    private void readBlocks(InputStream in) throws IOException {
        while (hasMore(in)) {
            take(in, 12);
            int type = record.getInt(0);
            if (type == SECTION) {
                record.order(
                        record.order(ByteOrder.BIG_ENDIAN).getInt(8) == SECTION_ORDER
                                ? ByteOrder.BIG_ENDIAN
                                : ByteOrder.LITTLE_ENDIAN);
                interfaces.clear();
            }
            int firstWord = type == PACKET ? record.getInt(8) : Short.toUnsignedInt(record.getShort(8));
            int length = take(in, record.getInt(4) - 12);
            if (type == INTERFACE && interfaces.size() < MAX_INTERFACES) {
                interfaces.add(describe(firstWord, length));
            } else if (type == PACKET || type == OLD_PACKET) {
                if (firstWord < 0 || firstWord >= interfaces.size() || length < 20) {
                    throw damaged();
                }
                long ticks = (long) record.getInt(0) << Integer.SIZE | Integer.toUnsignedLong(record.getInt(4));
                packet(interfaces.get(firstWord), ticks, record.getInt(12), 16, (int)
                        Math.min(length, 16 + Integer.toUnsignedLong(record.getInt(8))));
            } else if (type == UNTIMED_PACKET) {
                throw bins.error("its packets have no times, so it has no rate; capture it again with timestamps");
            }
        }
    }

    private Interface describe(int linkType, int length) {
        double secondsPerTick = 1e-6;
        long offsetSeconds = 0;
        for (int at = Integer.BYTES;
                at + 2 * Integer.BYTES <= length;
                at += Integer.BYTES + (Short.toUnsignedInt(record.getShort(at + 2)) + 3) / 4 * 4) {
            if (record.getShort(at) == RESOLUTION_OPTION) {
                secondsPerTick = Math.pow(kept[at + 4] < 0 ? 2 : 10, -(kept[at + 4] & 0x7F));
            } else if (record.getShort(at) == OFFSET_OPTION && at + 12 <= length) {
                offsetSeconds = record.getLong(at + 4);
            }
        }
        return new Interface(linkType, secondsPerTick, offsetSeconds);
    }

    private void packet(Interface from, long ticks, int originalBytes, int start, int end) {
        if (originalBytes < 0 || originalBytes > MAX_RECORD_BYTES) {
            throw damaged();
        }
        if (packets++ == 0) {
            firstTicks = ticks;
            firstSeconds = (double) ticks * from.secondsPerTick + (double) from.offsetSeconds;
        }
        if (!FlowKey.knows(from.linkType)) {
            unknownLinkTypes.add(from.linkType);
        }
        long flow = count(
                FlowKey.of(
                        from.linkType, ByteBuffer.wrap(kept, start, end - start).slice()),
                originalBytes);
        if (options.flow() == null || (flow != 0 && flow == wantedFlow)) {
            // Counted from the first packet, since a double cannot hold nanoseconds since 1970.
            double clockDifference =
                    (double) firstTicks * from.secondsPerTick + (double) from.offsetSeconds - firstSeconds;
            bins.addAt(
                    (double) (ticks - firstTicks) * from.secondsPerTick + clockDifference,
                    (double) originalBytes * Byte.SIZE);
        }
    }

    /** Returns the flow's number, or 0 past the limit. */
    private long count(FlowKey key, int bytes) {
        long[] counts = flows.get(key);
        if (counts == null && flows.size() < MAX_FLOWS) {
            counts = new long[] {flows.size() + 1L, 0, 0};
            flows.put(key, counts);
            if (options.flow() != null
                    && (options.flow().equals(String.valueOf(counts[0]))
                            || options.flow().equalsIgnoreCase(key.toString()))) {
                wantedFlow = counts[0];
            }
        }
        if (counts == null) {
            return 0;
        }
        counts[1]++;
        counts[2] += bytes;
        return counts[0];
    }

    /** Reads this many bytes, and returns how many of the first of them are kept. */
    private int take(InputStream in, int bytes) throws IOException {
        if (bytes < 0 || bytes > MAX_RECORD_BYTES) {
            throw damaged();
        }
        for (int left = bytes; left > 0; ) {
            int count = left == bytes
                    ? in.readNBytes(kept, 0, Math.min(left, KEPT_BYTES))
                    : in.readNBytes(Math.min(left, 1 << 16)).length;
            if (count == 0) {
                throw new EOFException();
            }
            left -= count;
        }
        return Math.min(bytes, KEPT_BYTES);
    }

    private static boolean hasMore(InputStream in) throws IOException {
        in.mark(1);
        boolean more = in.read() >= 0;
        in.reset();
        return more;
    }

    private BadInputException damaged() {
        return bins.error(
                "the capture is damaged after packet " + packets + "; cut it there, for instance with editcap");
    }
}
