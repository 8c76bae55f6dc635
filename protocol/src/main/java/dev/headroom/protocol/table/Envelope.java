package dev.headroom.protocol.table;

import dev.headroom.protocol.Descriptor;
import java.util.Arrays;

/**
 * What a policer lets through in a time t, in cells: at most 1 + clump + peak · t, and at most bucket + sustained · t.
 * Mutable, so that the engine can reuse one.
 */
public final class Envelope {
    /** Lets two envelopes that share a corner pass as one within the other. */
    private static final double ROUNDING = 1 + 1e-12;

    private double peak;
    private double sustained;
    private double clump;
    private double bucket;
    private double burstCells;
    private boolean wholeCells;

    /** The pair of GCRAs of an ATM contract, in cells and seconds. What passes them is sent in packets of this size. */
    public Envelope ofContract(double pcr, double scr, double mbs, double cdvtSeconds, double packetCells) {
        double packet = Math.max(1, packetCells);
        peak = pcr;
        sustained = scr;
        clump = cdvtSeconds * pcr + (packet - 1);
        bucket = packet + cdvtSeconds * scr + (mbs - 1) * (1 - scr / pcr);
        burstCells = mbs;
        wholeCells = packetCells == 1;
        return this;
    }

    public Envelope of(Policing policing) {
        return ofContract(
                policing.pcr(), policing.scr(), policing.mbs(), policing.cdvtSeconds(), policing.packetCells());
    }

    /** What a table file keeps of it. */
    double[] figures() {
        return new double[] {peak, sustained, clump, bucket, burstCells, wholeCells ? 1 : 0};
    }

    /** The opposite of {@link #figures}. */
    Envelope of(double[] figures) {
        if (figures.length != figures().length
                || !Arrays.stream(figures).allMatch(figure -> figure >= 0 && Double.isFinite(figure))) {
            throw new IllegalArgumentException("a class's envelope is out of range");
        }
        peak = figures[0];
        sustained = figures[1];
        clump = figures[2];
        bucket = figures[3];
        burstCells = figures[4];
        wholeCells = figures[5] > 0;
        return this;
    }

    /** Whether the other lets through all that this does. Both are concave, so this one's corners decide. */
    public boolean isWithin(Envelope other) {
        return sustained <= other.sustained
                && mostCells(0) <= other.mostCells(0) * ROUNDING
                && mostCells(riseSeconds()) <= other.mostCells(riseSeconds()) * ROUNDING;
    }

    /** Whether it lets through only single cells, and never faster than this rate. */
    public boolean isSmoothAndBelow(double bps) {
        return clump < 1 && peak * Descriptor.CELL_BYTES * Byte.SIZE <= bps;
    }

    double peak() {
        return peak;
    }

    double sustained() {
        return sustained;
    }

    /** The longest burst at the peak rate. */
    double burstCells() {
        return burstCells;
    }

    /** The most that a call can get ahead of its sustained rate. */
    double depth() {
        return peak > sustained ? bucket : Math.min(bucket, 1 + clump);
    }

    /** The time at the peak rate in which a call gets {@link #depth} ahead. */
    double riseSeconds() {
        return depth() > 1 + clump ? (bucket - 1 - clump) / (peak - sustained) : 0;
    }

    /** How many cells may arrive together with a first one, through the CDVT or as the rest of a packet. */
    double clump() {
        return clump;
    }

    double mostCells(double seconds) {
        return Math.min(1 + clump + peak * seconds, bucket + sustained * seconds);
    }

    /** {@link #mostCells}, rounded down if the call sends whole cells. */
    double mostWholeCells(double seconds) {
        return wholeCells ? Math.floor(mostCells(seconds) + 1e-9) : mostCells(seconds);
    }

    /** See {@link Strictness#exposure}. */
    public double exposure(double capacityBps) {
        return Strictness.exposure(peak, sustained, capacityBps / Byte.SIZE / Descriptor.CELL_BYTES, clump >= 1);
    }
}
