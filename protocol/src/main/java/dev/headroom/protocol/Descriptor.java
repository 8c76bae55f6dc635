package dev.headroom.protocol;

import java.util.Locale;

/**
 * The traffic and quality that a call signals, in place of a class. Mutable, so that one serves every request. Each of
 * the methods that name a category starts afresh; set a tolerance or a quality after it.
 */
public final class Descriptor {
    /** The most for any rate, in bytes a second, and any burst, in bytes. */
    public static final long MAX_BYTES = 1L << 38;

    public static final int CELL_BYTES = 53;
    public static final long MAX_TIME = 0xFFFF_FFFFL;
    public static final long MAX_PACKET_BYTES = 0xFFFF_FFFFL;

    /** How many longs {@link #store} writes. */
    public static final int WORDS = 6;

    /** The service categories. The wire code is the ordinal. */
    public enum Category {
        NONE,
        CBR,
        RT_VBR,
        NRT_VBR,
        UBR,
        /** An RSVP token bucket, in bytes; the others are in cells. */
        TOKEN_BUCKET;

        private static final Category[] ALL = values();

        /** An unknown code gives {@link #NONE}. */
        public static Category ofCode(int code) {
            return code < ALL.length ? ALL[code] : NONE;
        }

        @SuppressWarnings("EnumOrdinal") // The order is part of the protocol.
        public short code() {
            return (short) ordinal();
        }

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

    /** In cells a second. */
    public Descriptor cbr(long pcr) {
        return set(Category.CBR, pcr, 0, 0);
    }

    /** In cells a second, and cells. */
    public Descriptor vbr(boolean realTime, long pcr, long scr, long mbs) {
        return set(realTime ? Category.RT_VBR : Category.NRT_VBR, pcr, scr, mbs);
    }

    /** Only the minimum rate is reserved; it is in cells a second, and may be 0. */
    public Descriptor ubr(long mcr) {
        return set(Category.UBR, 0, mcr, 0);
    }

    /** In bytes a second, and bytes. A peak of 0 is no limit. */
    public Descriptor tokenBucket(long rate, long depth, long peakRate) {
        return set(Category.TOKEN_BUCKET, peakRate, rate, depth);
    }

    /** The fields as they are on the wire. */
    public Descriptor set(Category newCategory, long newPeak, long newSustained, long newBurst) {
        category = newCategory;
        peak = newPeak;
        sustained = newSustained;
        burst = newBurst;
        return cdvtNanos(0).maxDelayMicros(0).clr(0).maxPacketBytes(0);
    }

    /** A token bucket's largest packet, RFC 2210's M. With 0 each link assumes the smaller of the depth and its MTU. */
    public Descriptor maxPacketBytes(long bytes) {
        if (bytes < 0 || bytes > MAX_PACKET_BYTES) {
            throw new IllegalArgumentException("a packet has 0 to " + MAX_PACKET_BYTES + " bytes, got " + bytes);
        }
        maxPacketBytes = bytes;
        return this;
    }

    /** The cell delay variation tolerance. */
    public Descriptor cdvtNanos(long nanos) {
        cdvtNanos = time(nanos);
        return this;
    }

    /** The most queueing delay over the whole path; 0 asks for none. */
    public Descriptor maxDelayMicros(long micros) {
        maxDelayMicros = time(micros);
        return this;
    }

    /** The most loss over the whole path; 0 asks for none. */
    public Descriptor clr(double ratio) {
        clr = ratio;
        return this;
    }

    public Category category() {
        return category;
    }

    public long peak() {
        return peak;
    }

    public long sustained() {
        return sustained;
    }

    public long burst() {
        return burst;
    }

    public long cdvtNanos() {
        return cdvtNanos;
    }

    public long maxDelayMicros() {
        return maxDelayMicros;
    }

    public long maxPacketBytes() {
        return maxPacketBytes;
    }

    public double clr() {
        return clr;
    }

    /** Whether the values are in range, and make sense together. */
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

    /** The size of the unit of rates and bursts. */
    public int unitBytes() {
        return category == Category.TOKEN_BUCKET ? 1 : CELL_BYTES;
    }

    public Descriptor copyOf(Descriptor other) {
        return set(other.category, other.peak, other.sustained, other.burst)
                .cdvtNanos(other.cdvtNanos)
                .maxDelayMicros(other.maxDelayMicros)
                .maxPacketBytes(other.maxPacketBytes)
                .clr(other.clr);
    }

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

    public void store(long[] words, int offset) {
        words[offset] = maxPacketBytes << Integer.SIZE | category.code();
        words[offset + 1] = peak;
        words[offset + 2] = sustained;
        words[offset + 3] = burst;
        words[offset + 4] = cdvtNanos << Integer.SIZE | maxDelayMicros;
        words[offset + 5] = Double.doubleToRawLongBits(clr);
    }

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
