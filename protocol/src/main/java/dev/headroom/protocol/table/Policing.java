package dev.headroom.protocol.table;

import dev.headroom.protocol.Descriptor;

/** Reads a descriptor as the ATM contract that admits the same traffic. Mutable, so that the engine can reuse one. */
public final class Policing {
    /** The largest packet of a token bucket that gives none, on a link without an MTU. */
    private static final int USUAL_PACKET_BYTES = 1500;

    private long peakBytes;
    private long sustainedBytes;
    private double mbs;
    private double cdvtSeconds;
    private double packetCells;
    private double overbook;

    /** Whether a call reserves anything. UBR without a minimum rate takes only what is left over. */
    public static boolean reserves(Descriptor descriptor) {
        return !descriptor.isBestEffort();
    }

    /** For a valid descriptor that reserves something, on a link with this MTU, or 0 for none. UBR is a constant call at its minimum rate. */
    public Policing of(Descriptor descriptor, int mtuBytes) {
        long peak = descriptor.category() == Descriptor.Category.UBR ? descriptor.sustained() : descriptor.peak();
        peakBytes = peak == 0 ? Descriptor.MAX_BYTES : peak * descriptor.unitBytes();
        sustainedBytes = (descriptor.category() == Descriptor.Category.CBR ? peak : descriptor.sustained())
                * descriptor.unitBytes();
        cdvtSeconds = descriptor.cdvtNanos() / 1e9;
        mbs = Math.max(1.0, (double) descriptor.burst());
        packetCells = 1;
        overbook = 1;
        if (descriptor.category() == Descriptor.Category.TOKEN_BUCKET) {
            // RFC 2210: M + min(p · t, r · t + b − M). No packet above b ever passes.
            long stated = descriptor.maxPacketBytes() > 0 ? descriptor.maxPacketBytes() : mtuBytes;
            long packetBytes = Math.min(stated > 0 ? stated : USUAL_PACKET_BYTES, descriptor.burst());
            packetCells = (double) packetBytes / Descriptor.CELL_BYTES;
            double restCells = (double) (descriptor.burst() - packetBytes) / Descriptor.CELL_BYTES;
            mbs = 1
                    + (peakBytes > sustainedBytes
                            ? restCells * (double) peakBytes / (double) (peakBytes - sustainedBytes)
                            : 0);
        }
        return this;
    }

    /** Makes this the contract that a link believes the call to keep, if it overbooks by this factor. */
    public Policing overbooked(double factor) {
        overbook = factor;
        return this;
    }

    /** The peak cell rate, in cells a second. */
    public double pcr() {
        return (double) peakBytes / Descriptor.CELL_BYTES / overbook;
    }

    public double scr() {
        return (double) sustainedBytes / Descriptor.CELL_BYTES / overbook;
    }

    /** An overbooked burst shrinks with the rates, and so lasts as long as before. */
    public double mbs() {
        return Math.max(1, mbs / overbook);
    }

    public double cdvtSeconds() {
        return cdvtSeconds;
    }

    /** What passes the policer is sent in packets of this size. */
    public double packetCells() {
        return packetCells;
    }

    /** As declared, like {@link #sustainedBytes}: sums of these stay exact. */
    long peakBytes() {
        return peakBytes;
    }

    long sustainedBytes() {
        return sustainedBytes;
    }
}
