package dev.headroom.protocol;

import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Why a call has ended without its owner's asking. */
public enum Reason {
    /** A stronger call needed its room. */
    PREEMPTED(1),
    /** Its link has lost capacity. */
    SHED(2),
    /** Its hold or its lease has run out. */
    EXPIRED(3),
    RELEASED_BY_OPERATOR(4);

    private static final Reason[] ALL = values();

    private final short code;

    Reason(int code) {
        this.code = (short) code;
    }

    /** The reason with this wire code; null if this release knows none. */
    public static @Nullable Reason ofCode(int code) {
        return code >= 1 && code <= ALL.length ? ALL[code - 1] : null;
    }

    /** The code on the wire. */
    public short code() {
        return code;
    }

    /** The name in commands' output, such as "released-by-operator". */
    public String label() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
