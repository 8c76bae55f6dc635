package dev.headroom.cli.console;

import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.UserText;
import dev.headroom.protocol.client.ClusterAddress;
import dev.headroom.protocol.client.FaultException;
import dev.headroom.protocol.client.SharedMemoryAddress;
import dev.headroom.protocol.wire.TlsFiles;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.ProtocolException;
import java.net.SocketAddress;
import java.net.UnixDomainSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads the options that say where a controller is. */
public final class Addresses {
    public static final String LOOPBACK = "127.0.0.1";

    /** What {@link #server} takes, for help texts and errors. */
    public static final String FORMS =
            "PORT, HOST:PORT, the path of its Unix socket, or shm:PATH for shared memory; for a cluster, several with commas between";

    private static final Pattern HOST_AND_PORT = Pattern.compile("(?:([^/]+):)?(\\d{1,5})");

    private Addresses() {}

    public static InetSocketAddress resolve(String host, int port) {
        InetSocketAddress address = new InetSocketAddress(host, port);
        if (address.isUnresolved()) {
            throw new BadInputException(
                    "cannot find the host " + UserText.quote(host) + "; check the name, or give an address");
        }
        return address;
    }

    /** Controllers take plain TCP on loopback alone. */
    public static InetSocketAddress tcp(String host, int port, @Nullable TlsFiles tls) {
        InetSocketAddress address = resolve(host, port);
        if (tls == null && !address.getAddress().isLoopbackAddress()) {
            throw new BadInputException(UserText.quote(host)
                    + " is not a loopback address, so it needs TLS; give --tls-cert, --tls-key and --tls-ca");
        }
        return address;
    }

    /** "PATH" or "shm:PATH". */
    public static SocketAddress socket(String option, String text) {
        boolean shared = text.startsWith(SharedMemoryAddress.PREFIX);
        String path = shared ? text.substring(SharedMemoryAddress.PREFIX.length()) : text;
        if (path.isEmpty()) {
            throw new BadInputException(option + " needs the path that serve got as --socket, as in " + text
                    + "/run/headroom/headroom.sock, got " + UserText.quote(text));
        }
        return shared ? SharedMemoryAddress.of(Arguments.path(path)) : UnixDomainSocketAddress.of(Arguments.path(path));
    }

    /** The path for a controller to listen on. */
    public static Path listeningSocket(String option, String text) {
        if (socket(option, text) instanceof SharedMemoryAddress shared) {
            throw new BadInputException(option + " needs a plain path here, got " + UserText.quote(text)
                    + "; leave out \"shm:\", as every socket offers shared memory to the clients that ask for "
                    + UserText.quote(shared.toString()));
        }
        return Arguments.path(text);
    }

    /** One of the {@link #FORMS}. */
    public static SocketAddress server(String option, String text, @Nullable TlsFiles tls) {
        return oneOrList(parts(text).stream()
                .map(part -> parse(option, part))
                .map(address -> address instanceof InetSocketAddress port
                        ? tcp(port.getHostString(), port.getPort(), tls)
                        : address)
                .toList());
    }

    /** The same, for a command that has no TLS. */
    public static SocketAddress onThisMachine(String option, String text) {
        List<SocketAddress> addresses = new ArrayList<>();
        for (String part : parts(text)) {
            SocketAddress address = parse(option, part);
            if (address instanceof InetSocketAddress port && !port.getAddress().isLoopbackAddress()) {
                throw new BadInputException(option + " needs a loopback address, a Unix socket or shm:PATH, got "
                        + UserText.quote(part) + "; run this on the controller's machine");
            }
            addresses.add(address);
        }
        return oneOrList(addresses);
    }

    public static SocketAddress oneOrList(List<? extends SocketAddress> addresses) {
        return addresses.size() == 1 ? addresses.get(0) : ClusterAddress.of(addresses);
    }

    /** A path stays whole if its last comma is in the name of a file or a folder that exists. */
    private static List<String> parts(String text) {
        String upToThatName =
                text.replaceFirst("^" + SharedMemoryAddress.PREFIX, "").replaceFirst("(,[^,/]*)/[^,]*$", "$1");
        return !text.contains(",") || Files.exists(Arguments.path(upToThatName))
                ? List.of(text)
                : List.of(text.split(",", -1));
    }

    private static SocketAddress parse(String option, String text) {
        if (text.startsWith(SharedMemoryAddress.PREFIX)) {
            return socket(option, text);
        }
        Matcher parts = HOST_AND_PORT.matcher(text);
        if (parts.matches()) {
            return resolve(
                    Objects.requireNonNullElse(parts.group(1), LOOPBACK),
                    Arguments.port(option, Integer.parseInt(parts.group(2)), 1));
        }
        // A bare word that names no file is more likely a host without its port.
        if (!text.contains("/") && (text.isEmpty() || Files.notExists(Arguments.path(text)))) {
            throw new BadInputException(option + " needs the controller's " + FORMS + ", got " + UserText.quote(text));
        }
        return socket(option, text);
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
            // A list's error names each address.
            boolean named = address instanceof ClusterAddress && !(e instanceof ProtocolException);
            throw new IOException(
                    (named ? e.getMessage() : "no controller answers on " + place + " (" + e.getMessage() + ")") + "; "
                            + cure,
                    e);
        }
    }
}
