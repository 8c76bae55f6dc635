package dev.headroom.precompute.input.capture;

import dev.headroom.protocol.BadInputException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/** Reads pcapng: sections of blocks, each with its length at both ends. Every interface has a clock of its own. */
final class PcapngReader {
    static final int SECTION = 0x0A0D0D0A;

    private static final int BYTE_ORDER_MARK = 0x1A2B3C4D;
    private static final int INTERFACE = 1;
    private static final int OLD_PACKET = 2;
    private static final int UNTIMED_PACKET = 3;
    private static final int STATISTICS = 5;
    private static final int PACKET = 6;

    private static final int IF_TSRESOL = 9;
    private static final int IF_TSOFFSET = 14;
    private static final int EPB_DROPCOUNT = 4;
    private static final int ISB_IFDROP = 5;
    private static final int ISB_OSDROP = 7;

    /** Options with higher codes are of no use here. */
    private static final int OPTION_CODES = 16;

    private static final int UNKNOWN_DROPS = 0xFFFF;
    private static final int MAX_INTERFACES = 65_536;

    private static final class Interface {
        final int linkType;
        final long ticksPerSecond;
        final long offsetSeconds;
        double droppedBetweenPackets;
        double droppedByStatistics;

        Interface(int linkType, long ticksPerSecond, long offsetSeconds) {
            this.linkType = linkType;
            this.ticksPerSecond = ticksPerSecond;
            this.offsetSeconds = offsetSeconds;
        }

        /** Both counts are of the same packets. */
        double dropped() {
            return Math.max(droppedBetweenPackets, droppedByStatistics);
        }
    }

    private final RecordStream in;
    private final Dissector packets;
    private final Function<String, BadInputException> errors;
    private final List<Interface> interfaces = new ArrayList<>();
    private int blockBytes;

    /** Of the block's body. */
    private int bytesLeft;

    PcapngReader(RecordStream in, Dissector packets, Function<String, BadInputException> errors) {
        this.in = in;
        this.packets = packets;
        this.errors = errors;
    }

    void read() throws IOException {
        try {
            while (in.hasMore()) {
                readBlock();
            }
        } finally {
            endSection();
        }
    }

    private void readBlock() throws IOException {
        int type = in.fields(4).getInt(0);
        ByteBuffer head = in.fields(type == SECTION ? 8 : 4);
        if (type == SECTION) {
            endSection();
            in.order(ByteOrder.BIG_ENDIAN);
            in.order(head.getInt(4) == BYTE_ORDER_MARK ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
        }
        blockBytes = RecordStream.checked(head.getInt(0));
        bytesLeft = blockBytes;
        use(type == SECTION ? 16 : 12);
        switch (type) {
            case INTERFACE -> readInterface();
            case PACKET, OLD_PACKET -> readPacket(type == OLD_PACKET);
            case STATISTICS -> readStatistics();
            case UNTIMED_PACKET ->
                throw errors.apply("its packets have no times, so it has no rate; capture it again with timestamps");
            default -> endBlock();
        }
    }

    private void readInterface() throws IOException {
        int linkType = in.fields(use(8)).getChar(0);
        long[] options = new long[OPTION_CODES];
        options[IF_TSRESOL] = 6;
        readOptions(options);
        if (interfaces.size() == MAX_INTERFACES) {
            throw new DamageException("more than " + MAX_INTERFACES + " interfaces");
        }
        interfaces.add(new Interface(linkType, ticksPerSecond((int) options[IF_TSRESOL]), options[IF_TSOFFSET]));
    }

    /** Unsigned. The top bit of the octet chooses a power of 2 over one of 10. */
    private static long ticksPerSecond(int resolution) throws DamageException {
        int base = (resolution & 0x80) == 0 ? 10 : 2;
        int power = resolution & 0x7F;
        if (Math.pow(base, power) >= 0x1p64) {
            throw new DamageException("a clock that ticks " + base + "^" + power + " times a second");
        }
        long ticks = 1;
        for (int step = 0; step < power; step++) {
            ticks *= base;
        }
        return ticks;
    }

    private void readPacket(boolean old) throws IOException {
        ByteBuffer head = in.fields(use(20));
        Interface from = interfaceAt(old ? head.getChar(0) : head.getInt(0));
        int oldDrops = old && head.getChar(2) != UNKNOWN_DROPS ? head.getChar(2) : 0;
        long ticks = (long) head.getInt(4) << Integer.SIZE | Integer.toUnsignedLong(head.getInt(8));
        int captured = RecordStream.checked(head.getInt(12));
        Octets packet = in.packet(use(captured), head.getInt(16));
        skipPadding(captured);
        long[] options = new long[OPTION_CODES];
        readOptions(options);
        from.droppedBetweenPackets += oldDrops + count(options[EPB_DROPCOUNT]);
        packets.add(from.linkType, Time.of(ticks, from.ticksPerSecond, from.offsetSeconds), packet);
    }

    /** The counts run from the start of the capture, so later ones replace earlier ones. */
    private void readStatistics() throws IOException {
        int number = in.fields(use(12)).getInt(0);
        long[] options = new long[OPTION_CODES];
        readOptions(options);
        if (number >= 0 && number < interfaces.size()) {
            Interface of = interfaces.get(number);
            of.droppedByStatistics =
                    Math.max(of.droppedByStatistics, count(options[ISB_IFDROP]) + count(options[ISB_OSDROP]));
        }
    }

    /** Writers give all ones for a count that they do not know. */
    private static double count(long value) {
        return (double) Math.max(0, value);
    }

    /** Reads to the end of the block, and keeps by its code each option that is one number of 1 or 8 bytes. */
    private void readOptions(long[] values) throws IOException {
        while (bytesLeft >= 4) {
            ByteBuffer head = in.fields(use(4));
            int code = head.getChar(0);
            int length = head.getChar(2);
            if (code == 0 || length > bytesLeft) {
                break;
            }
            if (code < values.length && (length == 1 || length == Long.BYTES)) {
                ByteBuffer value = in.fields(use(length));
                values[code] = length == 1 ? Byte.toUnsignedInt(value.get(0)) : value.getLong(0);
            } else {
                in.skip(use(length));
            }
            skipPadding(length);
        }
        endBlock();
    }

    private void skipPadding(int afterBytes) throws IOException {
        in.skip(use(Math.min(bytesLeft, -afterBytes & 3)));
    }

    private void endBlock() throws IOException {
        in.skip(use(bytesLeft));
        int again = in.fields(4).getInt(0);
        if (again != blockBytes) {
            throw new DamageException(
                    "a block with the two lengths " + blockBytes + " and " + Integer.toUnsignedString(again));
        }
    }

    private void endSection() {
        interfaces.forEach(each -> packets.addDrops(each.dropped()));
        interfaces.clear();
    }

    private Interface interfaceAt(int number) throws DamageException {
        if (number < 0 || number >= interfaces.size()) {
            throw new DamageException("a packet of the unknown interface " + Integer.toUnsignedString(number));
        }
        return interfaces.get(number);
    }

    private int use(int bytes) throws DamageException {
        if (bytes > bytesLeft) {
            throw new DamageException("a block of " + blockBytes + " bytes, which is too short for its content");
        }
        bytesLeft -= bytes;
        return bytes;
    }
}
