package dev.headroom.protocol;

import java.nio.charset.StandardCharsets;
import java.util.regex.Pattern;

/** The sizes that tables, the wire and the engine are built for. */
public final class Limits {
    public static final int MAX_PATH_LINKS = 16;
    public static final int MAX_LINKS = 4096;
    public static final int MAX_CLASSES = 1024;
    public static final int MAX_LINK_CLASSES = 64;
    public static final int MAX_CALLS = 1 << 24;
    public static final int MAX_OWNERS = 4096;
    public static final int MAX_NAME_BYTES = 64;

    /** A running controller remembers every name that its tables have had, up to this many of each kind. */
    public static final int MAX_KNOWN_NAMES = 2 * MAX_LINKS;

    public static final int MAX_HOLD_MILLIS = 24 * 60 * 60 * 1000;

    /** How a valid name looks, in words for an error message. */
    public static final String NAME_RULE = "use 1 to 64 bytes, without spaces, commas or \"=\"";

    private static final Pattern NAME = Pattern.compile("[^\\p{C}\\p{Z},=\\uFFFD]+");

    private Limits() {}

    /** Whether this may name a link, a class or an owner. The excluded characters separate names in commands. */
    public static boolean isName(String name) {
        return name.getBytes(StandardCharsets.UTF_8).length <= MAX_NAME_BYTES
                && NAME.matcher(name).matches();
    }
}
