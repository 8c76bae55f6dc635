package dev.headroom.precompute.input.capture;

/**
 * One packet of a capture.
 *
 * @param seconds since the capture's first packet
 * @param bytes its original length, however much of it was kept
 */
public record Packet(double seconds, int bytes, Kind kind) {
    /** What the length covers. */
    public enum Kind {
        FRAME,
        /** What AAL5 carried, without its padding, trailer and cell headers. */
        AAL5_PAYLOAD,
        /** Whole ATM cells, as on the line. */
        CELLS
    }
}
