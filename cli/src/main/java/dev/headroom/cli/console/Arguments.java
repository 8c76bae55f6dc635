package dev.headroom.cli.console;

import dev.headroom.precompute.input.text.Units;
import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.UserText;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collection;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Checks option values that picocli's own types do not cover. */
public final class Arguments {
    private static final int MAX_PORT = 65_535;
    private static final double MAX_BPS = 1e18;

    private Arguments() {}

    public static int within(String option, int value, int least, int most) {
        if (value < least || value > most) {
            throw new BadInputException(option + " needs a number from " + least + " to " + most + ", got " + value);
        }
        return value;
    }

    public static int port(String option, int port, int least) {
        return within(option, port, least, MAX_PORT);
    }

    public static Path writable(String option, Path file) {
        if (Files.isDirectory(file) || !Files.isDirectory(file.toAbsolutePath().resolveSibling("."))) {
            throw new BadInputException(
                    option + " needs a file in a folder that exists, got " + UserText.quote(file.toString()));
        }
        return file;
    }

    /** A time of up to a day; a bare number is seconds. */
    public static double seconds(String option, String text) {
        double seconds = Units.seconds(text).orElse(Units.number(text).orElse(0));
        if (seconds <= 0 || seconds > TimeUnit.DAYS.toSeconds(1)) {
            throw new BadInputException(
                    option + " needs a time of up to 24 h and above 0, as in 30s or 5min, got " + UserText.quote(text));
        }
        return seconds;
    }

    public static Duration duration(String option, String text) {
        return Duration.ofNanos((long) (1e9 * seconds(option, text)));
    }

    /** The same in whole milliseconds, and at least one. */
    public static Duration millis(String option, String text) {
        return Duration.ofMillis(Math.max(1, Math.round(1e3 * seconds(option, text))));
    }

    /** A rate as the configuration has a link's capacity, or 0. */
    public static long bitsPerSecond(String option, String text) {
        double bps =
                Units.number(text).orElse(-1) == 0 ? 0 : Units.capacity(text).orElse(-1);
        if (bps < 0 || bps > MAX_BPS) {
            throw new BadInputException(option + " needs a rate from 0 to the link's configured capacity, with its unit"
                    + " as in 5.5Mbit/s, or a line's name such as OC-3, got " + UserText.quote(text));
        }
        return Math.round(bps);
    }

    public static long bytes(String option, String text, long least, long most) {
        double bytes = text.equals("0") ? 0 : Units.bits(text).orElse(-1) / Byte.SIZE;
        if (bytes < (double) least || bytes > (double) most) {
            throw new BadInputException(option + " needs a size from " + (least >> 10) + "KiB to " + (most >> 30)
                    + "GiB, as in 16MiB, got " + UserText.quote(text));
        }
        return (long) bytes;
    }

    public static Path path(String text) {
        try {
            return Path.of(text);
        } catch (InvalidPathException e) {
            throw new BadInputException(UserText.quote(text) + " is not a path");
        }
    }

    /** The name that was given, or the only one there is. */
    public static String nameOrOnly(String option, @Nullable String given, Collection<String> known) {
        if (given == null && known.size() > 1) {
            throw new BadInputException(option + " is needed; " + UserText.choices(known));
        }
        return given == null ? known.iterator().next() : given;
    }
}
