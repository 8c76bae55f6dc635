package dev.headroom.protocol;

import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The answer to a request about one call. A refusal carries its Q.2931 cause. */
public enum Outcome {
    /** The call is up, with room reserved on every link of its path. */
    ADMITTED(1, 0),
    /** The same call is up already; nothing more was reserved. */
    ALREADY_ADMITTED(2, 0),
    /** The answer to an ask that would be admitted. */
    FITS(3, 0),
    /** The call has ended, and its room is free. */
    RELEASED(4, 0),
    /** There is no such call, perhaps because it was released or expired before. */
    UNKNOWN_CALL(5, 0),
    /** The call has the path and traffic that were given. */
    MODIFIED(6, 0),
    /** The call is up and no longer held, by this request or an earlier one. */
    CONFIRMED(7, 0),
    /** The lease has started again. */
    RENEWED(8, 0),
    /** With this call, the link would miss its loss or delay target. */
    NO_CELL_RATE(16, 37),
    /** The link has as many calls as its {@code max-calls} allows. */
    CALL_LIMIT(17, 45),
    /** The controller has as many calls as its call table holds. */
    CALL_TABLE_FULL(18, 47),
    /** The class exists, but the link does not carry it. */
    CLASS_NOT_CARRIED(19, 49),
    /** The tables in force have no such link. */
    UNKNOWN_LINK(20, 73),
    /** The tables in force have no such class. */
    UNKNOWN_CLASS(21, 73),
    /** The path has no link, or more than {@link Limits#MAX_PATH_LINKS}. */
    BAD_PATH(22, 73),
    /** A live call has this id and another path or traffic; or it is held, and the admit has no hold. */
    ID_IN_USE(23, 73),
    /** The path cannot give the loss or delay that was asked for, or a link takes no descriptors. */
    QOS_UNAVAILABLE(24, 49),
    /** The descriptor makes no sense, such as an SCR above the PCR. */
    BAD_DESCRIPTOR(25, 73),
    /** The class, or a group that it is in, has all the calls or all the share that the link's policy gives it. */
    CLASS_LIMIT(26, 45),
    /** An operator has stopped new calls on the link. */
    LINK_DRAINING(27, 47),
    /** The journal has no room to record the change. */
    DISK_FULL(28, 47),
    /** The owner has all the calls that the configuration gives it. */
    OWNER_LIMIT(29, 45),
    /** A priority is not 0 to 7, or the holding priority is weaker than the set-up priority. */
    BAD_PRIORITY(30, 73);

    /** Stands for the link in an answer that no link is to blame for. */
    public static final int NO_LINK = 0xFFFF;

    private static final @Nullable Outcome[] BY_CODE = new Outcome[256];

    static {
        for (Outcome outcome : values()) {
            BY_CODE[outcome.code] = outcome;
        }
    }

    private final short code;
    private final short cause;

    Outcome(int code, int cause) {
        this.code = (short) code;
        this.cause = (short) cause;
    }

    /** The outcome with this wire code, from 0 to 255; null if this release knows none. */
    public static @Nullable Outcome ofCode(int code) {
        return BY_CODE[code];
    }

    /** The code on the wire. */
    public short code() {
        return code;
    }

    /** The Q.2931 cause of a refusal, else 0. */
    public short cause() {
        return cause;
    }

    /** Whether it has a cause. {@link #UNKNOWN_CALL} has none, though the request did nothing. */
    public boolean isRefusal() {
        return cause != 0;
    }

    /** The name in commands' output, such as "no-cell-rate". */
    public String label() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
