package dev.headroom.precompute.input.capture;

import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Identifies one direction of a conversation. */
public sealed interface FlowKey {
    FlowKey OTHER = new Other();

    /** What people call it, and choose it by. */
    String name();

    /** A port is −1 where the protocol has none, or it was not captured. */
    record Ip(int protocol, Address source, Address destination, int sourcePort, int destinationPort)
            implements FlowKey {
        private static final Map<Integer, String> WITH_PORTS = Map.of(6, "tcp", 17, "udp", 132, "sctp");

        static boolean hasPorts(int protocol) {
            return WITH_PORTS.containsKey(protocol);
        }

        @Override
        public String name() {
            return WITH_PORTS.getOrDefault(protocol, "ip-" + protocol) + " " + source.with(sourcePort) + " > "
                    + destination.with(destinationPort);
        }
    }

    /** An ATM connection. {@code side} tells its directions apart, as far as the capture does. */
    record Circuit(int vpi, int vci, String side) implements FlowKey {
        @Override
        public String name() {
            return "atm vpi " + vpi + " vci " + vci + " " + side;
        }
    }

    /** All packets that are neither IP nor on a known circuit. */
    record Other() implements FlowKey {
        @Override
        public String name() {
            return "other";
        }
    }

    /** An IPv4 address is the last 32 bits of {@code low}. */
    record Address(int version, long high, long low) {
        private String with(int port) {
            String host = version == 4
                    ? IntStream.of(24, 16, 8, 0)
                            .mapToObj(shift -> String.valueOf(low >> shift & 0xFF))
                            .collect(Collectors.joining("."))
                    : "[" + groups(high) + ":" + groups(low) + "]";
            return port < 0 ? host : host + ":" + port;
        }

        private static String groups(long half) {
            return IntStream.of(48, 32, 16, 0)
                    .mapToObj(shift -> Long.toHexString(half >> shift & 0xFFFF))
                    .collect(Collectors.joining(":"));
        }
    }
}
