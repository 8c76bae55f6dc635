package dev.headroom.harness.soak;

import java.io.Closeable;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A network namespace for each member, with a cable to each of the others. They have no names and no link to the machine's
 * network: each lasts as long as a process that waits for this one to end, so none can be left behind.
 */
final class Namespaces implements Closeable {
    private static final int FIRST_PORT = 9000;
    private static final String ENTERED = "entered";

    /** Datagrams are dropped where they arrive. A rule at the sender would give it an error, which a broken cable does not. */
    private static final String RULES = """
            add table ip soak
            add chain ip soak cut { type filter hook input priority 0; }
            """;

    private final List<Process> holders = new ArrayList<>();

    /** Throws if this machine or this user cannot have them. */
    Namespaces(int members) throws IOException {
        try {
            for (int member = 0; member < members; member++) {
                Process holder = new ProcessBuilder("unshare", "--net", "sh", "-c", "echo " + ENTERED + "; exec cat")
                        .redirectErrorStream(true)
                        .start();
                holders.add(holder);
                String said = holder.inputReader(StandardCharsets.UTF_8).readLine();
                if (!ENTERED.equals(said)) {
                    throw new IOException(said);
                }
                ip(member, "link set lo up\naddress add " + host(member) + "/32 dev lo\n");
                nft(member, RULES);
                for (int other = 0; other < member; other++) {
                    connect(member, other);
                }
            }
        } catch (IOException e) {
            close();
            throw e;
        }
    }

    List<InetSocketAddress> addresses() {
        return IntStream.range(0, holders.size())
                .mapToObj(member -> new InetSocketAddress(host(member), FIRST_PORT))
                .toList();
    }

    /** The same command, run in a member's namespace. */
    List<String> inside(int member, List<String> command) throws IOException {
        Process holder = holders.get(member);
        // Its id could by now be that of a process in the machine's own namespace.
        if (!holder.isAlive()) {
            throw new IOException("the network namespace of member " + member + " is gone");
        }
        return Stream.concat(Stream.of("nsenter", "--net", "--target", String.valueOf(holder.pid())), command.stream())
                .toList();
    }

    void cut(int member, boolean incoming, boolean outgoing) throws IOException {
        if (incoming) {
            nft(member, "add rule ip soak cut iifname != lo drop\n");
        }
        for (int other = 0; outgoing && other < holders.size(); other++) {
            if (other != member) {
                nft(other, "add rule ip soak cut ip saddr " + host(member) + " drop\n");
            }
        }
    }

    void heal() throws IOException {
        for (int member = 0; member < holders.size(); member++) {
            nft(member, "flush chain ip soak cut\n");
        }
    }

    @Override
    public void close() {
        holders.forEach(holder -> holder.destroyForcibly().onExit().join());
    }

    private void connect(int one, int other) throws IOException {
        ip(
                one,
                "link add to" + other + " type veth peer name to" + one + " netns "
                        + holders.get(other).pid() + "\n");
        route(one, other);
        route(other, one);
    }

    private void route(int from, int to) throws IOException {
        ip(from, "link set to" + to + " up\nroute add " + host(to) + " dev to" + to + " src " + host(from) + "\n");
    }

    private void ip(int member, String lines) throws IOException {
        Shell.run(inside(member, List.of("ip", "-batch", "-")), lines);
    }

    private void nft(int member, String lines) throws IOException {
        Shell.run(inside(member, List.of("nft", "--file", "-")), lines);
    }

    /** From a range that is kept for documentation. */
    private static String host(int member) {
        return "192.0.2." + (member + 1);
    }
}
