package dev.headroom.protocol.table;

import dev.headroom.protocol.Descriptor;

/**
 * What a policer lets through in a time t, in cells: at most 1 + clump + peak · t, and at most bucket + sustained · t.
 * Mutable, so that the engine can reuse one.
 */
public final class Envelope {
    /** The largest packet of a token bucket that gives none, on a link without an MTU. */
    private static final int USUAL_PACKET_BYTES = 1500;

    private double peak;
    private double sustained;
    private double clump;
    private double bucket;
    private boolean wholeCells;

    /** The pair of GCRAs of an ATM contract, in cells and seconds. What passes them is sent in packets of this size. */
    public Envelope ofContract(double pcr, double scr, double mbs, double cdvtSeconds, double packetCells) {
        double packet = Math.max(1, packetCells);
        peak = pcr;
        sustained = scr;
        clump = cdvtSeconds * pcr + (packet - 1);
        bucket = packet + cdvtSeconds * scr + (mbs - 1) * (1 - scr / pcr);
        wholeCells = packetCells == 1;
        return this;
    }

    /** For a valid descriptor that reserves something, on a link with this MTU, or 0 for none. */
    public Envelope of(Descriptor descriptor, int mtuBytes) {
        double cdvtSeconds = descriptor.cdvtNanos() / 1e9;
        double peakCells = (double) peakBytes(descriptor) / Descriptor.CELL_BYTES;
        double sustainedCells = (double) sustainedBytes(descriptor) / Descriptor.CELL_BYTES;
        if (descriptor.category() != Descriptor.Category.TOKEN_BUCKET) {
            return ofContract(peakCells, sustainedCells, Math.max(1.0, (double) descriptor.burst()), cdvtSeconds, 1);
        }
        // RFC 2210: M + min(p · t, r · t + b − M). No packet above b ever passes.
        long largest = descriptor.maxPacketBytes() > 0
                ? descriptor.maxPacketBytes()
                : mtuBytes > 0 ? mtuBytes : USUAL_PACKET_BYTES;
        ofContract(
                peakCells,
                sustainedCells,
                1,
                cdvtSeconds,
                (double) Math.min(largest, descriptor.burst()) / Descriptor.CELL_BYTES);
        bucket = Math.max(1, (double) descriptor.burst() / Descriptor.CELL_BYTES) + cdvtSeconds * sustained;
        return this;
    }

    /** The peak that is reserved for, in bytes a second. UBR is a constant call at its minimum rate. */
    public static long peakBytes(Descriptor descriptor) {
        long peak = descriptor.category() == Descriptor.Category.UBR ? descriptor.sustained() : descriptor.peak();
        return peak == 0 ? Descriptor.MAX_BYTES : peak * descriptor.unitBytes();
    }

    public static long sustainedBytes(Descriptor descriptor) {
        return (descriptor.category() == Descriptor.Category.CBR ? descriptor.peak() : descriptor.sustained())
                * descriptor.unitBytes();
    }

    public double sustained() {
        return sustained;
    }

    /** How many cells more than one may come at once. */
    public double clump() {
        return clump;
    }

    public double mostCells(double seconds) {
        return Math.min(1 + clump + peak * seconds, bucket + sustained * seconds);
    }

    /** The same, less any part of a cell that the call cannot send. */
    double mostWholeCells(double seconds) {
        return wholeCells ? Math.floor(mostCells(seconds) + 1e-9) : mostCells(seconds);
    }

    /** See {@link Strictness#exposure}. */
    public double exposure(double capacityBps) {
        return Strictness.exposure(peak, sustained, capacityBps / Byte.SIZE / Descriptor.CELL_BYTES, clump >= 1);
    }

    public boolean sameAs(Envelope other) {
        return peak == other.peak
                && sustained == other.sustained
                && clump == other.clump
                && bucket == other.bucket
                && wholeCells == other.wholeCells;
    }

    public void copyOf(Envelope other) {
        peak = other.peak;
        sustained = other.sustained;
        clump = other.clump;
        bucket = other.bucket;
        wholeCells = other.wholeCells;
    }

    public long hash() {
        return Double.doubleToRawLongBits(peak + Math.PI * sustained + Math.E * (bucket + Math.PI * clump));
    }
}
