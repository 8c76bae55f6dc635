package dev.headroom.protocol.table;

import dev.headroom.protocol.Descriptor;

/**
 * What a policer lets through in a time t, in cells: at most 1 + clump + peak · t, and at most bucket + sustained · t.
 * Mutable, so that the engine can reuse one.
 */
public final class Envelope {
    private double peak;
    private double sustained;
    private double clump;
    private double bucket;

    /** The pair of GCRAs of an ATM contract, in cells and seconds. */
    public Envelope ofContract(double pcr, double scr, double mbs, double cdvtSeconds) {
        peak = pcr;
        sustained = scr;
        clump = cdvtSeconds * pcr;
        bucket = 1 + cdvtSeconds * scr + (mbs - 1) * (1 - scr / pcr);
        return this;
    }

    /** For a valid descriptor that reserves something. */
    public Envelope of(Descriptor descriptor) {
        double cdvtSeconds = descriptor.cdvtNanos() / 1e9;
        double peakCells = (double) peakBytes(descriptor) / Descriptor.CELL_BYTES;
        double sustainedCells = (double) sustainedBytes(descriptor) / Descriptor.CELL_BYTES;
        ofContract(peakCells, sustainedCells, Math.max(1.0, (double) descriptor.burst()), cdvtSeconds);
        if (descriptor.category() == Descriptor.Category.TOKEN_BUCKET) {
            bucket = Math.max(1, (double) descriptor.burst() / Descriptor.CELL_BYTES) + cdvtSeconds * sustained;
        }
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

    public boolean sameAs(Envelope other) {
        return peak == other.peak && sustained == other.sustained && clump == other.clump && bucket == other.bucket;
    }

    public void copyOf(Envelope other) {
        peak = other.peak;
        sustained = other.sustained;
        clump = other.clump;
        bucket = other.bucket;
    }

    public long hash() {
        return Double.doubleToRawLongBits(peak + Math.PI * sustained + Math.E * (bucket + Math.PI * clump));
    }
}
