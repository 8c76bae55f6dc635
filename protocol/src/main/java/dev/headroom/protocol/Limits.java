package dev.headroom.protocol;

import java.nio.charset.StandardCharsets;
import java.util.regex.Pattern;

/** The sizes that tables, the wire and the engine are built for. */
public final class Limits {
    /** The most links that one call crosses. */
    public static final int MAX_PATH_LINKS = 16;

    /** The most links in one set of tables. */
    public static final int MAX_LINKS = 4096;

    /** The most classes in one set of tables. */
    public static final int MAX_CLASSES = 1024;

    /** The most classes that one link carries. */
    public static final int MAX_LINK_CLASSES = 64;

    /** The largest call table. */
    public static final int MAX_CALLS = 1 << 24;

    /** The most owners at one time. Their ids on the wire may be higher. */
    public static final int MAX_OWNERS = 4096;

    /** The longest name of a link, a class or an owner, in UTF-8. */
    public static final int MAX_NAME_BYTES = 64;

    /** The longest text that names a call, in UTF-8. */
    public static final int MAX_CALL_TEXT_BYTES = 255;

    /** The texts of the live calls may have this many bytes for each place in the call table, or 1 MiB if that is more. */
    public static final int MEAN_CALL_TEXT_BYTES = 100;

    /** The most that the texts of all notices may have. One owner's always fit. */
    public static final int MAX_NOTICE_TEXT_BYTES = 4 << 20;

    /** A data folder remembers every name that its tables have had, up to this many links and as many classes. */
    public static final int MAX_KNOWN_NAMES = 2 * MAX_LINKS;

    /** The longest hold, lease or grace: 24 hours. */
    public static final int MAX_HOLD_MILLIS = 24 * 60 * 60 * 1000;

    /** The highest measured rate, over the configured capacity. Counters that are read late can show a full link a little above it. */
    public static final double MAX_MEASURED_SHARE = 1.1;

    /** The most calls that one request displaces. */
    public static final int MAX_VICTIMS = 1024;

    /** The most different descriptors among them. Weighing one takes as long as hundreds of other decisions. */
    public static final int MAX_VICTIM_DESCRIPTORS = 64;

    /** The most notices that are kept for one owner. */
    public static final int MAX_OWNER_NOTICES = 16_384;

    /** The most notices that are kept for all owners together. */
    public static final int MAX_NOTICES = 65_536;

    /** The most groups of classes on one link. */
    public static final int MAX_GROUPS = 64;

    /** The most that calls may declare, over what they are believed to send. */
    public static final int MAX_OVERBOOK = 100;

    /** How a valid name looks, in words for an error message. */
    public static final String NAME_RULE = "use 1 to 64 bytes, without spaces, commas or \"=\"";

    private static final Pattern NAME = Pattern.compile("[^\\p{C}\\p{Z},=\\uFFFD]+");

    private Limits() {}

    /**
     * Whether this may name a link, a class or an owner. A name has 1 to 64 bytes of UTF-8. It has no comma, "=" or
     * space of any kind, which separate names in commands; no character of Unicode's category C (control, format,
     * private use, surrogate, unassigned); and no U+FFFD, which stands for bytes that were not UTF-8.
     */
    public static boolean isName(String name) {
        return name.getBytes(StandardCharsets.UTF_8).length <= MAX_NAME_BYTES
                && NAME.matcher(name).matches();
    }
}
