package dev.headroom.precompute.input.capture;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** Reads pcap: a file header, and then a header and the captured bytes for each packet. */
final class PcapReader {
    static final int MICROS_MAGIC = 0xA1B2C3D4;
    static final int NANOS_MAGIC = 0xA1B23C4D;

    private static final long NANOS_A_SECOND = 1_000_000_000;

    private PcapReader() {}

    static void read(RecordStream in, Dissector packets) throws IOException {
        ByteBuffer header = in.fields(24);
        if (header.getInt(0) != MICROS_MAGIC && header.getInt(0) != NANOS_MAGIC) {
            in.order(ByteOrder.LITTLE_ENDIAN);
        }
        long ticksPerSecond = header.getInt(0) == NANOS_MAGIC ? NANOS_A_SECOND : 1_000_000;
        int linkType = header.getInt(20) & 0xFFFF;
        while (in.hasMore()) {
            ByteBuffer record = in.fields(16);
            long ticks = Integer.toUnsignedLong(record.getInt(4));
            // Nokia's pcap has longer headers under the same magic number, which puts the seconds here.
            if (ticks > NANOS_A_SECOND) {
                throw new DamageException(ticks + " for the fraction of a second");
            }
            Time time = Time.of(ticks, ticksPerSecond, Integer.toUnsignedLong(record.getInt(0)));
            packets.add(linkType, time, in.packet(record.getInt(8), record.getInt(12)));
        }
    }
}
