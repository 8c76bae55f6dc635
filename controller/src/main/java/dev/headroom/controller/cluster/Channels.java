package dev.headroom.controller.cluster;

import io.aeron.archive.client.AeronArchive;
import io.aeron.cluster.client.AeronCluster;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The Aeron channels of one member. */
public final class Channels {
    /** A log's recording fixes this for good. */
    static final int LOG_TERM_BYTES = 2 << 20;

    private final Membership membership;

    /** Without an interface, the sockets that send would be open to every network. */
    private final String udp;

    public Channels(Membership membership) {
        this.membership = membership;
        InetAddress own = membership.members().get(membership.self()).getAddress();
        InetAddress source =
                own.isLoopbackAddress() && own instanceof Inet4Address ? InetAddress.getLoopbackAddress() : own;
        udp = "aeron:udp?interface=" + Membership.host(source);
    }

    /** A client of the cluster, on this member's ports. */
    public AeronCluster.Context client() {
        return new AeronCluster.Context()
                .ingressChannel(ingress())
                .ingressEndpoints(
                        each(",", member -> member + "=" + membership.endpoint(member, Membership.Port.INGRESS)))
                .egressChannel(own(Membership.Port.EGRESS));
    }

    String members() {
        return each(
                "|",
                member -> member + ","
                        + Stream.of(
                                        Membership.Port.INGRESS,
                                        Membership.Port.CONSENSUS,
                                        Membership.Port.LOG,
                                        Membership.Port.CATCH_UP,
                                        Membership.Port.ARCHIVE)
                                .map(port -> membership.endpoint(member, port))
                                .collect(Collectors.joining(",")));
    }

    String ingress() {
        return udp + "|term-length=512k";
    }

    String log() {
        return "aeron:udp?term-length=" + LOG_TERM_BYTES;
    }

    /** For sending to an endpoint that Aeron adds. */
    String outgoing() {
        return udp;
    }

    /** For receiving. */
    String own(Membership.Port port) {
        return "aeron:udp?endpoint=" + membership.endpoint(membership.self(), port);
    }

    /** A client of another member's archive. */
    AeronArchive.Context remoteArchive() {
        return new AeronArchive.Context()
                .controlRequestChannel(udp)
                .controlResponseChannel(own(Membership.Port.ARCHIVE_REPLIES));
    }

    private String each(String separator, IntFunction<String> text) {
        return IntStream.range(0, membership.members().size()).mapToObj(text).collect(Collectors.joining(separator));
    }
}
