package dev.headroom.precompute.input.capture;

import dev.headroom.protocol.UserText;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Turns the records of any format into packets of flows, and counts what the user should be told. */
final class Dissector {
    private static final int SUN_ATM = 123;
    private static final int ERF = 197;

    /** Flags, VPI and VCI, which the driver puts in front of the payload. */
    private static final int SUN_ATM_HEADER_BYTES = 4;

    private static final int SUN_ATM_SENT = 0x80;
    private static final int MAX_NAMED_TYPES = 8;

    private final BiConsumer<FlowKey, Packet> handler;
    private final Fragments fragments;
    private final Set<String> unknownTypes = new TreeSet<>();
    private @Nullable Time first;
    private long packets;
    private double drops;

    Dissector(BiConsumer<FlowKey, Packet> handler) {
        this.handler = handler;
        fragments = new Fragments(handler);
    }

    void add(int linkType, Time time, Octets packet) throws DamageException {
        if (linkType == ERF) {
            new ErfRecord(packet).addTo(this, false);
        } else if (linkType == SUN_ATM) {
            FlowKey flow = packet.has(SUN_ATM_HEADER_BYTES)
                    ? new FlowKey.Circuit(
                            packet.octet(1), packet.word(2), packet.octet(0) >= SUN_ATM_SENT ? "out" : "in")
                    : FlowKey.OTHER;
            int bytes = Math.max(0, packet.wireBytes() - SUN_ATM_HEADER_BYTES);
            add(new Headers(flow, null), time, bytes, Packet.Kind.AAL5_PAYLOAD);
        } else {
            Headers headers = LinkLayers.read(linkType, packet);
            if (headers == null) {
                addUnknown("link type " + linkType, time, packet.wireBytes());
            } else {
                boolean atm = LinkLayers.OVER_ATM.contains(linkType);
                add(headers, time, packet.wireBytes(), atm ? Packet.Kind.AAL5_PAYLOAD : Packet.Kind.FRAME);
            }
        }
    }

    void addUnknown(String type, Time time, int bytes) {
        if (unknownTypes.size() < MAX_NAMED_TYPES) {
            unknownTypes.add(type);
        }
        add(Headers.UNKNOWN, time, bytes, Packet.Kind.FRAME);
    }

    void add(Headers headers, Time time, int bytes, Packet.Kind kind) {
        if (first == null) {
            first = time;
        }
        packets++;
        Packet packet = new Packet(time.secondsSince(first), bytes, kind);
        if (headers.fragment() == null) {
            handler.accept(headers.flow(), packet);
        } else {
            fragments.add(headers.flow(), headers.fragment(), packet);
        }
    }

    void addDrops(double count) {
        drops += count;
    }

    long packets() {
        return packets;
    }

    void finish(Consumer<String> warnings) {
        fragments.finish();
        unknownTypes.forEach(type -> warnings.accept(type + " is not known, so those packets count but have no flow"));
        if (drops > 0) {
            warnings.accept("the capture says that it dropped " + (long) drops + " packets, "
                    + UserText.percent(drops / (drops + (double) packets))
                    + " of all, so the real traffic was heavier, most of all in its bursts; capture again with a larger"
                    + " buffer or a shorter snapshot length");
        }
    }
}
