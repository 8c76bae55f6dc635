package dev.headroom.precompute.traffic;

/**
 * How a source's payload goes onto the line.
 *
 * @param payloadBits of a full packet before framing; 0 where the source names none, and so sends cells
 */
public record Packing(Framing framing, double payloadBits) {
    public static final Packing CELLS = new Packing(Framing.NONE, 0);
    public static final int MAX_PAYLOAD_BYTES = 1 << 20;
    public static final String PAYLOAD_RULE = "a size from 1 byte to 1 MiB, as in \"1316 bytes\"";

    public static boolean isPayload(double bits) {
        return bits >= Byte.SIZE && bits <= (double) MAX_PAYLOAD_BYTES * Byte.SIZE;
    }

    /** What arrives at the buffer in one piece. */
    public double packetBits() {
        return payloadBits == 0 ? Traffic.CELL_BITS : framing.lineBits(payloadBits);
    }

    /** Bits on the line for each bit of payload, in full packets. */
    public double expansion() {
        return packetBits() / (payloadBits == 0 ? framing.cellPayloadBits() : payloadBits);
    }

    /** What one record of a recording takes on the line, cut into packets if it is larger than one. */
    public double lineBits(double recordBits) {
        if (recordBits == 0 || (payloadBits == 0 && !framing.needsPackets())) {
            return recordBits * expansion();
        }
        double fullPackets = payloadBits == 0 ? 0 : Math.ceil(recordBits / payloadBits) - 1;
        return fullPackets * packetBits() + framing.lineBits(recordBits - fullPackets * payloadBits);
    }
}
