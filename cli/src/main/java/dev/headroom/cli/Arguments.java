package dev.headroom.cli;

import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.UserText;
import java.io.IOException;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Checks option values that picocli's own types do not cover. */
final class Arguments {
    private static final int MAX_PORT = 65_535;

    private Arguments() {}

    static int within(String option, int value, int least, int most) {
        if (value < least || value > most) {
            throw new BadInputException(option + " needs a number from " + least + " to " + most + ", got " + value);
        }
        return value;
    }

    static int port(String option, int port, int least) {
        return within(option, port, least, MAX_PORT);
    }

    static InetSocketAddress loopback(String option, int port) {
        return new InetSocketAddress(InetAddress.getLoopbackAddress(), port(option, port, 1));
    }

    /** "PORT" or "HOST:PORT". Controllers listen on loopback, so the host must be this machine. */
    static InetSocketAddress server(String option, String text) {
        Matcher parts =
                Pattern.compile("(?:(?:localhost|127\\.0\\.0\\.1):)?(\\d{1,5})").matcher(text);
        if (!parts.matches()) {
            throw new BadInputException(option + " needs PORT or localhost:PORT, got " + UserText.quote(text));
        }
        return loopback(option, Integer.parseInt(parts.group(1)));
    }

    /** "a=3,b=5" as counts by class. */
    static Map<String, Integer> counts(String option, String text) {
        Map<String, Integer> counts = new LinkedHashMap<>();
        Pattern entry = Pattern.compile("\\h*([^=\\h]+)\\h*=\\h*(\\d{1,9})\\h*");
        for (String part : text.isBlank() ? new String[0] : text.split(",", -1)) {
            Matcher named = entry.matcher(part);
            if (!named.matches() || counts.containsKey(named.group(1))) {
                throw new BadInputException(
                        option + " needs each class once with its calls, as in voice=300,video=5, got "
                                + UserText.quote(part));
            }
            counts.put(named.group(1), within(option, Integer.parseInt(named.group(2)), 0, Limits.MAX_CALLS));
        }
        return counts;
    }

    /** The name that was given, or the only one there is. */
    static String nameOrOnly(String option, @Nullable String given, Collection<String> known) {
        if (given == null && known.size() > 1) {
            throw new BadInputException(option + " is needed; " + UserText.choices(known));
        }
        return given == null ? known.iterator().next() : given;
    }

    static IOException unreachable(InetSocketAddress server, ConnectException cause) {
        return new IOException(
                "no controller answers on port " + server.getPort()
                        + "; start one with \"headroom serve\", or check the port",
                cause);
    }
}
