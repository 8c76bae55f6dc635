package dev.headroom.benchmarks;

import dev.headroom.controller.cluster.Membership;
import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketException;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The UDP ports of three members on loopback, from {@code first} on. */
record MemberPorts(int first) {
    static final int MEMBERS = 3;

    private static final int PORTS_EACH = 10;
    private static final int ALL_PORTS = MEMBERS * PORTS_EACH;
    private static final int LOWEST = 18_000;

    /** Linux hands out the ports from here on to any socket. */
    private static final int EPHEMERAL = 32_768;

    private static final InetAddress HOST = InetAddress.getLoopbackAddress();

    /** A cluster that runs holds one port of each member at least, so its ports are not taken again. */
    static MemberPorts free() throws IOException {
        for (int first = LOWEST; first + ALL_PORTS <= EPHEMERAL; first += ALL_PORTS) {
            if (IntStream.range(first, first + ALL_PORTS).allMatch(MemberPorts::isFree)) {
                return new MemberPorts(first);
            }
        }
        throw new IOException("no " + ALL_PORTS + " UDP ports in a row are free");
    }

    Membership membership(int self) {
        return new Membership(
                firsts().mapToObj(port -> new InetSocketAddress(HOST, port)).toList(), self);
    }

    /** For {@code --cluster}. */
    String list() {
        return firsts().mapToObj(port -> HOST.getHostAddress() + ":" + port).collect(Collectors.joining(","));
    }

    private IntStream firsts() {
        return IntStream.range(0, MEMBERS).map(member -> first + member * PORTS_EACH);
    }

    private static boolean isFree(int port) {
        try (DatagramSocket probe = new DatagramSocket(port, HOST)) {
            return probe.isBound();
        } catch (SocketException taken) {
            return false;
        }
    }
}
