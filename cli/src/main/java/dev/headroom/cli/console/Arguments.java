package dev.headroom.cli.console;

import dev.headroom.precompute.input.text.Units;
import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.UserText;
import dev.headroom.protocol.client.FaultException;
import dev.headroom.protocol.wire.TlsFiles;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.UnixDomainSocketAddress;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collection;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Checks option values that picocli's own types do not cover. */
public final class Arguments {
    public static final String LOOPBACK = "127.0.0.1";

    private static final int MAX_PORT = 65_535;
    private static final double MAX_BPS = 1e18;
    private static final Pattern HOST_AND_PORT = Pattern.compile("(?:(.+):)?(\\d{1,5})");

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

    public static InetSocketAddress address(String host, int port) {
        InetSocketAddress address = new InetSocketAddress(host, port);
        if (address.isUnresolved()) {
            throw new BadInputException(
                    "cannot find the host " + UserText.quote(host) + "; check the name, or give an address");
        }
        return address;
    }

    /** Controllers take plain TCP on loopback alone. */
    public static InetSocketAddress controller(String host, int port, @Nullable TlsFiles tls) {
        InetSocketAddress address = address(host, port);
        if (tls == null && !address.getAddress().isLoopbackAddress()) {
            throw new BadInputException(UserText.quote(host)
                    + " is not a loopback address, so it needs TLS; give --tls-cert, --tls-key and --tls-ca");
        }
        return address;
    }

    /** "PORT" or "HOST:PORT". */
    public static InetSocketAddress server(String option, String text, @Nullable TlsFiles tls) {
        Matcher parts = HOST_AND_PORT.matcher(text);
        if (!parts.matches()) {
            throw new BadInputException(option + " needs PORT or HOST:PORT, got " + UserText.quote(text));
        }
        InetSocketAddress address = address(option, parts);
        return controller(address.getHostString(), address.getPort(), tls);
    }

    /** A loopback "PORT" or "HOST:PORT", or the path of a Unix socket. */
    public static SocketAddress onThisMachine(String option, String text) {
        Matcher parts = HOST_AND_PORT.matcher(text);
        if (!parts.matches()) {
            return UnixDomainSocketAddress.of(path(text));
        }
        InetSocketAddress address = address(option, parts);
        if (!address.getAddress().isLoopbackAddress()) {
            throw new BadInputException(option + " needs a loopback address or a Unix socket, got "
                    + UserText.quote(text) + "; run this on the controller's machine");
        }
        return address;
    }

    private static InetSocketAddress address(String option, Matcher hostAndPort) {
        return address(
                Objects.requireNonNullElse(hostAndPort.group(1), LOOPBACK),
                port(option, Integer.parseInt(hostAndPort.group(2)), 1));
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
                    option + " needs a time of up to 24 h, as in 30s or 5min, got " + UserText.quote(text));
        }
        return seconds;
    }

    public static Duration duration(String option, String text) {
        return Duration.ofNanos((long) (1e9 * seconds(option, text)));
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

    public interface Contact<T> {
        T make() throws IOException;
    }

    /** Says where, and what to do, if there is no controller to talk to. */
    public static <T> T reaching(SocketAddress address, Contact<T> contact) throws IOException {
        String place =
                address instanceof InetSocketAddress tcp ? "port " + tcp.getPort() : UserText.quote(address.toString());
        try {
            return contact.make();
        } catch (FaultException e) {
            throw e;
        } catch (IOException e) {
            String cure = String.valueOf(e.getMessage()).contains("Permission denied")
                    ? "join the group of the controller's user, or use its port"
                    : "start one with \"headroom serve\", or check the address and the TLS options";
            throw new IOException("no controller answers on " + place + " (" + e.getMessage() + "); " + cure, e);
        }
    }
}
