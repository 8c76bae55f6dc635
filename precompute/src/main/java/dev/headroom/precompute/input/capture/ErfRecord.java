package dev.headroom.precompute.input.capture;

import java.io.IOException;
import java.util.Set;

/**
 * A record of Endace's Extensible Record Format. Its header has a little-endian time in 2^−32 s, and then in network order
 * the type, flags, the record's length, a loss counter and the packet's length. A file is nothing but such records.
 */
record ErfRecord(Octets bytes) {
    static final int HEADER_BYTES = 16;

    private static final int PADDING = 48;
    private static final int LAST_TYPE = 29;
    private static final int MORE_HEADERS = 0x80;
    private static final int CELL_BYTES = 53;
    private static final int CELL_PAYLOAD_BYTES = 48;

    /** Without its check octet, which the card drops. */
    private static final int CELL_HEADER_BYTES = 4;

    private static final int CHANNEL_HEADER_BYTES = 4;
    private static final int CHECKED_RECORDS = 8;
    private static final double MAX_GAP_SECONDS = 366 * 86_400;

    /** Counters, metadata and padding. */
    private static final Set<Integer> NOT_PACKETS = Set.of(13, 14, 27, PADDING);

    /** These have a filter's colour in place of the loss counter. */
    private static final Set<Integer> COLOURED = Set.of(10, 11, 15, 16, 17, 19, 20);

    static void readAll(RecordStream in, Dissector packets) throws IOException {
        while (in.hasMore()) {
            int length = new ErfRecord(in.peek(HEADER_BYTES)).length();
            new ErfRecord(in.packet(Math.max(HEADER_BYTES, length), length)).addTo(packets, true);
        }
    }

    /** ERF has no magic number, so the start of a file must be a chain of likely headers. */
    static boolean startsFile(Octets file) {
        Octets rest = file;
        Time previous = null;
        int records = 0;
        for (; records < CHECKED_RECORDS && rest.has(HEADER_BYTES); records++) {
            ErfRecord record = new ErfRecord(rest);
            if (!record.isLikely()) {
                // Damage further on is better reported as such.
                return records > 2;
            }
            if (record.isPacket()) {
                if (previous != null && Math.abs(record.time().secondsSince(previous)) > MAX_GAP_SECONDS) {
                    return false;
                }
                previous = record.time();
            }
            rest = rest.after(record.length());
        }
        return records > 1 || (records == 1 && rest.wireBytes() == 0);
    }

    /** {@code framed} is whether the record's own length is what leads to the next, as it does not inside pcap. */
    void addTo(Dissector packets, boolean framed) throws DamageException {
        if (!bytes.has(HEADER_BYTES) || (framed && !isLikely())) {
            throw new DamageException("an ERF record of type " + type() + " and " + length() + " bytes");
        }
        if (!isPacket()) {
            return;
        }
        packets.addDrops(COLOURED.contains(type()) ? 0 : bytes.word(12));
        Octets body = body();
        String port = "port " + (char) ('A' + (bytes.octet(9) & 3));
        switch (type()) {
            case 2, 11, 16, 20 -> packets.add(LinkLayers.ETHERNET, time(), packet(body.after(2)));
            case 1, 10, 15, 19 -> packets.add(LinkLayers.SERIAL, time(), packet(body));
            case 5, 17 -> packets.add(LinkLayers.SERIAL, time(), packet(body.after(CHANNEL_HEADER_BYTES)));
            case 22, 23 -> packets.add(LinkLayers.RAW_IP, time(), packet(body));
            case 3, 4 -> addCells(packets, body, port);
            case 7, 9 ->
                addCells(packets, body.after(CHANNEL_HEADER_BYTES), port + " channel " + (body.word(2) & 0x3FF));
            default -> packets.addUnknown("ERF type " + type(), time(), wireBytes());
        }
    }

    /** A record is one cell, or one cell's header and the payloads of all cells of an AAL5 frame. */
    private void addCells(Dissector packets, Octets cell, String side) {
        boolean single = type() == 3 || type() == 7;
        int cells = single ? 1 : Math.max(1, (wireBytes() - CELL_HEADER_BYTES - 1) / CELL_PAYLOAD_BYTES + 1);
        long header = cell.number(0, CELL_HEADER_BYTES);
        // The VPI has 12 bits between switches. Towards a user its first 4 are flow control, which is left at 0.
        FlowKey flow = header < 0
                ? FlowKey.OTHER
                : new FlowKey.Circuit((int) (header >> 20), (int) (header >> 4) & 0xFFFF, side);
        packets.add(new Headers(flow, null), time(), cells * CELL_BYTES, Packet.Kind.CELLS);
    }

    /** What follows the extension headers, of which each says whether there is another. */
    private Octets body() {
        Octets body = bytes.after(HEADER_BYTES);
        for (int type = bytes.octet(8); type >= MORE_HEADERS; body = body.after(8)) {
            type = body.octet(0);
        }
        return body;
    }

    private Octets packet(Octets from) {
        return new Octets(from.bytes(), from.start(), Math.min(from.end(), from.start() + wireBytes()), wireBytes());
    }

    private boolean isLikely() {
        return ((type() >= 1 && type() <= LAST_TYPE) || type() == PADDING) && length() >= HEADER_BYTES;
    }

    private boolean isPacket() {
        return !NOT_PACKETS.contains(type());
    }

    private Time time() {
        return Time.of(Long.reverseBytes(bytes.number(0, Long.BYTES)), 1L << Integer.SIZE, 0);
    }

    private int type() {
        return bytes.octet(8) & ~MORE_HEADERS;
    }

    private int length() {
        return bytes.word(10);
    }

    private int wireBytes() {
        return bytes.word(14);
    }
}
