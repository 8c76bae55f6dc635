package dev.headroom.precompute.traffic;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/** What a line adds to a source's payload. */
public enum Framing {
    NONE,
    AAL1,
    AAL5,
    ETHERNET;

    private static final int AAL1_PAYLOAD_BYTES = 47;
    private static final int AAL5_PAYLOAD_BYTES = 48;
    private static final int AAL5_TRAILER_BYTES = 8;
    private static final int ETHERNET_LEAST_PAYLOAD_BYTES = 46;

    /** Preamble 8, header 14, check sequence 4, and the gap between frames 12. */
    private static final int ETHERNET_OVERHEAD_BYTES = 38;

    /** The names in configurations and commands. */
    public static List<String> labels() {
        return Arrays.stream(values()).map(Framing::label).toList();
    }

    public static Framing of(String label) {
        return valueOf(label.toUpperCase(Locale.ROOT));
    }

    public String label() {
        return name().toLowerCase(Locale.ROOT);
    }

    /** What one packet of this payload takes on the line. */
    public double lineBits(double payloadBits) {
        double bytes = payloadBits / Byte.SIZE;
        return switch (this) {
            case NONE -> payloadBits;
            case AAL1 -> Math.ceil(bytes / AAL1_PAYLOAD_BYTES) * Traffic.CELL_BITS;
            case AAL5 -> Math.ceil((bytes + AAL5_TRAILER_BYTES) / AAL5_PAYLOAD_BYTES) * Traffic.CELL_BITS;
            case ETHERNET -> (Math.max(bytes, ETHERNET_LEAST_PAYLOAD_BYTES) + ETHERNET_OVERHEAD_BYTES) * Byte.SIZE;
        };
    }

    /** Whether the overhead depends on the size of a packet. AAL1 fills each cell from an endless stream. */
    public boolean needsPackets() {
        return this == AAL5 || this == ETHERNET;
    }

    /** The payload of one cell of a stream. */
    double cellPayloadBits() {
        return this == AAL1 ? AAL1_PAYLOAD_BYTES * Byte.SIZE : Traffic.CELL_BITS;
    }
}
