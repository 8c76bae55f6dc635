package dev.headroom.protocol;

import java.util.Locale;

/**
 * The traffic and quality that a call signals, in place of a class. Mutable, so that one serves every request; each
 * setter returns this descriptor.
 *
 * <p>A method that names a category resets every other field, so set a tolerance or a quality after it. Rates and
 * bursts are not checked here: a call whose descriptor is not {@linkplain #isValid valid} is refused with
 * {@link Outcome#BAD_DESCRIPTOR}.
 */
public final class Descriptor {
    /** The most for any rate, in bytes a second, and any burst, in bytes. */
    public static final long MAX_BYTES = 1L << 38;

    /** The size of an ATM cell, with its header. */
    public static final int CELL_BYTES = 53;

    /** The most for the CDVT, in nanoseconds, and for the delay, in microseconds. */
    public static final long MAX_TIME = 0xFFFF_FFFFL;

    /** The most for a token bucket's largest packet. */
    public static final long MAX_PACKET_BYTES = 0xFFFF_FFFFL;

    /** How many longs {@link #store} writes. */
    public static final int WORDS = 6;

    /** The service categories. The wire code is the ordinal. */
    public enum Category {
        /** Not set, or unknown to this release; never valid. */
        NONE,

        /** Constant bit rate. */
        CBR,

        /** Real-time variable bit rate. */
        RT_VBR,

        /** Non-real-time variable bit rate, which is judged like {@link #RT_VBR}. */
        NRT_VBR,

        /** Unspecified bit rate, with or without a minimum. */
        UBR,

        /** An RSVP token bucket, in bytes; the others are in cells. */
        TOKEN_BUCKET;

        private static final Category[] ALL = values();

        /** An unknown code gives {@link #NONE}. */
        public static Category ofCode(int code) {
            return code < ALL.length ? ALL[code] : NONE;
        }

        /** The code on the wire. */
        @SuppressWarnings("EnumOrdinal") // The order is part of the protocol.
        public short code() {
            return (short) ordinal();
        }

        /** The name in commands' output, such as "rt-vbr". */
        public String label() {
            return name().toLowerCase(Locale.ROOT).replace('_', '-');
        }
    }

    private Category category = Category.NONE;
    private long peak;
    private long sustained;
    private long burst;
    private long cdvtNanos;
    private long maxDelayMicros;
    private long maxPacketBytes;
    private double clr;

    /** Constant bit rate, with this peak cell rate in cells a second. */
    public Descriptor cbr(long pcr) {
        return set(Category.CBR, pcr, 0, 0);
    }

    /**
     * Variable bit rate.
     *
     * @param realTime rt-VBR or nrt-VBR
     * @param pcr the peak cell rate, in cells a second
     * @param scr the sustainable cell rate, in cells a second
     * @param mbs the maximum burst size, in cells
     */
    public Descriptor vbr(boolean realTime, long pcr, long scr, long mbs) {
        return set(realTime ? Category.RT_VBR : Category.NRT_VBR, pcr, scr, mbs);
    }

    /** Unspecified bit rate. Only the minimum cell rate is reserved; it is in cells a second, and may be 0. */
    public Descriptor ubr(long mcr) {
        return set(Category.UBR, 0, mcr, 0);
    }

    /**
     * An RSVP token bucket.
     *
     * @param rate r, in bytes a second
     * @param depth b, in bytes
     * @param peakRate p, in bytes a second; 0 for no limit
     */
    public Descriptor tokenBucket(long rate, long depth, long peakRate) {
        return set(Category.TOKEN_BUCKET, peakRate, rate, depth);
    }

    /** Sets the category, {@link #peak}, {@link #sustained} and {@link #burst}, and resets the rest. */
    public Descriptor set(Category newCategory, long newPeak, long newSustained, long newBurst) {
        category = newCategory;
        peak = newPeak;
        sustained = newSustained;
        burst = newBurst;
        return cdvtNanos(0).maxDelayMicros(0).clr(0).maxPacketBytes(0);
    }

    /**
     * Sets a token bucket's largest packet, RFC 2210's M. With 0 each link assumes the smaller of the depth and its
     * MTU.
     *
     * @throws IllegalArgumentException if it is outside 0 to {@link #MAX_PACKET_BYTES}
     */
    public Descriptor maxPacketBytes(long bytes) {
        if (bytes < 0 || bytes > MAX_PACKET_BYTES) {
            throw new IllegalArgumentException("a packet has 0 to " + MAX_PACKET_BYTES + " bytes, got " + bytes);
        }
        maxPacketBytes = bytes;
        return this;
    }

    /**
     * Sets the cell delay variation tolerance.
     *
     * @throws IllegalArgumentException if it is outside 0 to {@link #MAX_TIME}
     */
    public Descriptor cdvtNanos(long nanos) {
        cdvtNanos = time(nanos);
        return this;
    }

    /**
     * Sets the most queueing delay over the whole path; 0 sets no bound.
     *
     * @throws IllegalArgumentException if it is outside 0 to {@link #MAX_TIME}
     */
    public Descriptor maxDelayMicros(long micros) {
        maxDelayMicros = time(micros);
        return this;
    }

    /** Sets the highest loss ratio over the whole path, which must be below 1; 0 sets no bound. */
    public Descriptor clr(double ratio) {
        clr = ratio;
        return this;
    }

    /** {@link Category#NONE} until one is set. */
    public Category category() {
        return category;
    }

    /** The PCR in cells a second, or a token bucket's p in bytes a second; 0 if there is none. */
    public long peak() {
        return peak;
    }

    /** The SCR or MCR in cells a second, or a token bucket's r in bytes a second; 0 for CBR. */
    public long sustained() {
        return sustained;
    }

    /** The MBS in cells, or a token bucket's b in bytes; 0 for CBR and UBR. */
    public long burst() {
        return burst;
    }

    /** The cell delay variation tolerance. */
    public long cdvtNanos() {
        return cdvtNanos;
    }

    /** The bound on the path's queueing delay, or 0 for none. */
    public long maxDelayMicros() {
        return maxDelayMicros;
    }

    /** A token bucket's M, or 0 if it is not given. */
    public long maxPacketBytes() {
        return maxPacketBytes;
    }

    /** The bound on the path's loss ratio, or 0 for none. */
    public double clr() {
        return clr;
    }

    /**
     * Whether the values are in range, the category has those that it needs and no others, and no rate exceeds the
     * peak.
     */
    public boolean isValid() {
        long most = category == Category.TOKEN_BUCKET ? MAX_BYTES : MAX_BYTES / CELL_BYTES;
        boolean inRange = (peak | sustained | burst) >= 0 && Math.max(peak, Math.max(sustained, burst)) <= most;
        return inRange
                && clr >= 0
                && clr < 1
                && (peak == 0 || sustained <= peak)
                && (maxPacketBytes == 0 || category == Category.TOKEN_BUCKET)
                && hasItsFields();
    }

    /** Whether the call takes what is left over, and reserves nothing. */
    public boolean isBestEffort() {
        return category == Category.UBR && sustained == 0;
    }

    /** The bytes in one unit of the rates and the burst: 1 for a token bucket, else a cell's. */
    public int unitBytes() {
        return category == Category.TOKEN_BUCKET ? 1 : CELL_BYTES;
    }

    /** Overwrites this descriptor with the other's values. */
    public Descriptor copyOf(Descriptor other) {
        return set(other.category, other.peak, other.sustained, other.burst)
                .cdvtNanos(other.cdvtNanos)
                .maxDelayMicros(other.maxDelayMicros)
                .maxPacketBytes(other.maxPacketBytes)
                .clr(other.clr);
    }

    /** Whether every value is equal. */
    public boolean sameAs(Descriptor other) {
        return category == other.category
                && peak == other.peak
                && sustained == other.sustained
                && burst == other.burst
                && cdvtNanos == other.cdvtNanos
                && maxDelayMicros == other.maxDelayMicros
                && maxPacketBytes == other.maxPacketBytes
                && clr == other.clr;
    }

    /** Packs a descriptor into {@link #WORDS} longs, for the call table. */
    public void store(long[] words, int offset) {
        words[offset] = maxPacketBytes << Integer.SIZE | category.code();
        words[offset + 1] = peak;
        words[offset + 2] = sustained;
        words[offset + 3] = burst;
        words[offset + 4] = cdvtNanos << Integer.SIZE | maxDelayMicros;
        words[offset + 5] = Double.doubleToRawLongBits(clr);
    }

    /** Reads back what {@link #store} wrote. */
    public void load(long[] words, int offset) {
        set(Category.ofCode((int) words[offset]), words[offset + 1], words[offset + 2], words[offset + 3])
                .cdvtNanos(words[offset + 4] >>> Integer.SIZE)
                .maxDelayMicros(words[offset + 4] & MAX_TIME)
                .maxPacketBytes(words[offset] >>> Integer.SIZE)
                .clr(Double.longBitsToDouble(words[offset + 5]));
    }

    private boolean hasItsFields() {
        return switch (category) {
            case CBR -> peak > 0 && sustained == 0 && burst == 0;
            case RT_VBR, NRT_VBR -> peak > 0 && sustained > 0 && burst > 0;
            case UBR -> burst == 0;
            case TOKEN_BUCKET -> sustained > 0 && burst > 0;
            case NONE -> false;
        };
    }

    private static long time(long value) {
        if (value < 0 || value > MAX_TIME) {
            throw new IllegalArgumentException("a descriptor's times run from 0 to " + MAX_TIME + ", got " + value);
        }
        return value;
    }
}
