package dev.headroom.precompute.input.capture;

import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Finds the IP header under a link's own headers. */
final class LinkLayers {
    static final int ETHERNET = 1;
    static final int SERIAL = 50;
    static final int RAW_IP = 101;

    /** Link types whose packets are AAL5 payloads that start with LLC (RFC 1483), and name no circuit. */
    static final Set<Integer> OVER_ATM = Set.of(11, 100, 106);

    private static final Set<Integer> VLAN_TYPES = Set.of(0x8100, 0x88A8, 0x9100);
    private static final int MAX_ETHERNET_LENGTH_FIELD = 1500;
    private static final int SNAP = 0xAAAA03;
    private static final int BRIDGED = 0x0080C2;
    private static final int PPP_ADDRESS_AND_CONTROL = 0xFF03;

    /** What Ethernet's padding and check sequence can add after an IP packet. */
    private static final int MAX_TRAILER_BYTES = 30;

    /** A label stack does not say what it carries, so each one multiplies the readings to try. */
    private static final int MAX_DEPTH = 6;

    private LinkLayers() {}

    /** Null for a link type, as pcap numbers them, that is not known. */
    static @Nullable Headers read(int linkType, Octets frame) {
        if (OVER_ATM.contains(linkType)) {
            return frame.number(0, 3) == SNAP ? snap(frame, 0) : Headers.ofIp(frame);
        }
        return switch (linkType) {
            case ETHERNET -> ethernet(frame, 0);
            case 0, 108 -> Headers.ofIp(frame.after(4)); // loopback
            case 12, 14, RAW_IP, 228, 229 -> Headers.ofIp(frame);
            case 9, SERIAL, 104 -> serial(frame);
            case 51 -> pppoe(frame, 0);
            case 113 -> typed(frame.word(14), frame.after(16), 0); // Linux cooked
            case 276 -> typed(frame.word(0), frame.after(20), 0); // Linux cooked, version 2
            case 219 -> mpls(frame, 0);
            default -> null;
        };
    }

    private static Headers ethernet(Octets frame, int depth) {
        return typed(frame.word(12), frame.after(14), depth);
    }

    private static Headers typed(int etherType, Octets tagged, int depth) {
        if (depth > MAX_DEPTH) {
            return Headers.UNKNOWN;
        }
        int type = etherType;
        Octets payload = tagged;
        for (; VLAN_TYPES.contains(type); payload = payload.after(4)) {
            type = payload.word(2);
        }
        return switch (type) {
            case 0x0800, 0x86DD -> Headers.ofIp(payload);
            case 0x8847, 0x8848 -> mpls(payload, depth + 1);
            case 0x8864 -> pppoe(payload, depth + 1);
            default ->
                type <= MAX_ETHERNET_LENGTH_FIELD && payload.number(0, 3) == SNAP
                        ? snap(payload, depth + 1)
                        : Headers.UNKNOWN;
        };
    }

    private static Headers snap(Octets llc, int depth) {
        long organisation = llc.number(3, 3);
        int type = llc.word(6);
        if (organisation == BRIDGED && (type == 1 || type == 7)) {
            return ethernet(llc.after(10), depth);
        }
        return organisation == 0 ? typed(type, llc.after(8), depth) : Headers.UNKNOWN;
    }

    /** Cisco's HDLC, by its two addresses, or else PPP. */
    private static Headers serial(Octets frame) {
        if ((frame.word(0) & 0x7FFF) == 0x0F00) {
            return typed(frame.word(2), frame.after(4), 0);
        }
        return ppp(frame.word(0) == PPP_ADDRESS_AND_CONTROL ? frame.after(2) : frame, 0);
    }

    private static Headers pppoe(Octets session, int depth) {
        return session.octet(1) == 0 ? ppp(session.after(6), depth) : Headers.UNKNOWN;
    }

    /** A protocol number ends with its first odd octet, so it may be cut down to one. */
    private static Headers ppp(Octets frame, int depth) {
        int protocolBytes = frame.octet(0) % 2 == 1 ? 1 : 2;
        return switch ((int) frame.number(0, protocolBytes)) {
            case 0x21, 0x57 -> Headers.ofIp(frame.after(protocolBytes));
            case 0x281, 0x283 -> mpls(frame.after(protocolBytes), depth + 1);
            default -> Headers.UNKNOWN;
        };
    }

    /** Under the labels is IP, or an Ethernet pseudowire with or without a control word (RFC 4448). */
    private static Headers mpls(Octets stack, int depth) {
        Octets label = stack;
        while (label.octet(2) % 2 == 0) {
            label = label.after(4);
        }
        Octets payload = label.after(4);
        // A MAC address may start with 4 or 6 too, so the length must agree before IP is believed.
        int length = Headers.ipLength(payload);
        if (length > 0 && length <= payload.wireBytes() && payload.wireBytes() - length <= MAX_TRAILER_BYTES) {
            return Headers.ofIp(payload);
        }
        Headers found = payload.octet(0) >> 4 == 0 ? ethernet(payload.after(4), depth) : Headers.UNKNOWN;
        found = found.isKnown() ? found : ethernet(payload, depth);
        return found.isKnown() ? found : Headers.ofIp(payload);
    }
}
