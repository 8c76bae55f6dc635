package dev.headroom.precompute.input.capture;

import static dev.headroom.precompute.input.capture.Captures.FLOW_4;
import static dev.headroom.precompute.input.capture.Captures.FLOW_6;
import static dev.headroom.precompute.input.capture.Captures.MACS;
import static dev.headroom.precompute.input.capture.Captures.hex;
import static dev.headroom.precompute.input.capture.Captures.ip4;
import static dev.headroom.precompute.input.capture.Captures.ip6;
import static dev.headroom.precompute.input.capture.Captures.pcap;
import static dev.headroom.precompute.input.capture.Captures.udp;
import static org.assertj.core.api.Assertions.assertThat;

import dev.headroom.precompute.input.capture.Captures.Frame;
import dev.headroom.precompute.traffic.Framing;
import dev.headroom.precompute.traffic.Packing;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CaptureFlowsTest extends CaptureReading {
    private static final int MORE = 0x2000;
    private static final String DATA = "ffff ffff ffff ffff";

    @ParameterizedTest(name = "{0}")
    @CsvSource({
        "one label, 1, MACS 8847 00010140",
        "three labels in a VLAN, 1, MACS 8100 0005 8847 00010040 00020040 00030140",
        "pseudowire, 1, MACS 8847 00010040 00020140 00000001 MACS 8100 0005 0800",
        "pseudowire without a control word, 1, MACS 8847 00020140 MACS 0800",
        "pseudowire to an address that starts like IP, 1, MACS 8847 00020140 450000000001 020000000002 0800",
        "PPPoE, 1, MACS 8864 1100 0001 0400 0021",
        "PPPoE with a short protocol field, 1, MACS 8100 0005 8864 1100 0001 0400 21",
        "labels in PPPoE, 1, MACS 8864 1100 0001 0400 0281 00010140",
        "SNAP, 1, MACS 0400 aaaa03 000000 0800",
        "PPP, 9, ff03 0021",
        "Cisco HDLC, 104, 0f00 0800",
        "RFC 1483 routed, 100, aaaa03 000000 0800",
        "RFC 1483 bridged, 100, aaaa03 0080c2 0007 0000 MACS 8864 1100 0001 0400 0021",
        "classical IP, 106, aaaa03 000000 0800"
    })
    void flowsAreFoundUnder(String framing, int linkType, String headers) throws IOException {
        String outer = headers.replace("MACS", MACS);
        int overhead = hex(outer).length;
        byte[] capture = pcap(
                linkType,
                ip4(1, 500).under(outer),
                ip4(2, 700).under(outer),
                ip4(1, 100).under(outer));

        assertThat(flows(capture))
                .containsExactly(FLOW_4 + "1: 2, " + (600 + 2 * overhead), FLOW_4 + "2: 1, " + (700 + overhead));
        assertThat(read(capture, "1", Packing.CELLS).totalBits()).isEqualTo(8 * (600 + 2 * overhead));
    }

    @ParameterizedTest
    @ValueSource(strings = {"8847 00002140", "8864 1100 0001 0400 0057"})
    void ip6PortsAreFoundPastExtensionHeaders(String link) throws IOException {
        String hopByHop = "2b00 0104 00000000";
        String routing = "3302 0200 00000000 20010db8000000000000000000000002";
        String authentication = "3c04 0000 00000001 00000001 000000000000000000000000";
        String options = "1100 0104 00000000";
        Frame extended = ip6(0, hopByHop + routing + authentication + options + udp(7), 300);

        assertThat(read(pcap(
                                1,
                                extended.under(MACS + link),
                                ip6(17, udp(7), 100).under(MACS + link)))
                        .flows())
                .singleElement()
                .matches(flow -> flow.name().equals(FLOW_6 + 7) && flow.packets() == 2);
    }

    @ParameterizedTest
    @ValueSource(strings = {"012", "021", "102", "120", "201", "210"})
    void fragmentsJoinTheirFlowInAnyOrderAlsoWhenAnIdIsUsedAgain(String order) throws IOException {
        List<Frame> frames = new ArrayList<>();
        for (int port : new int[] {1, 2, 1}) {
            for (int part : order.chars().map(digit -> digit - '0').toArray()) {
                String payload = part == 0 ? udp(port) : DATA;
                frames.add(ip4(9, (part < 2 ? MORE : 0) | 100 * part, payload, 820));
                frames.add(ip6(44, "1100 %04x 00000009".formatted(800 * part | (part < 2 ? 1 : 0)) + payload, 848));
            }
        }
        byte[] capture = pcap(101, frames.toArray(Frame[]::new));

        assertThat(flows(capture))
                .containsExactly(
                        FLOW_4 + "1: 6, 4920", FLOW_6 + "1: 6, 5088", FLOW_4 + "2: 3, 2460", FLOW_6 + "2: 3, 2544");
        assertThat(read(capture, FLOW_4 + 2, Packing.CELLS).records()).isEqualTo(3);
    }

    @Test
    void aCopyOfAFragmentStaysInItsFlowAndOneWithoutAFirstCountsWithoutPorts() throws IOException {
        Frame first = ip4(9, MORE, udp(1), 820);
        Frame last = ip4(9, 100, DATA, 120);

        assertThat(flows(pcap(101, first, first, last, last, ip4(10, 100, DATA, 50))))
                .containsExactly(FLOW_4 + "1: 4, 1880", "udp 10.0.0.1 > 10.0.0.2: 1, 50");
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void onlySoManyFragmentsWait(boolean ofOneDatagram) {
        int limit = ofOneDatagram ? Fragments.MAX_WAITING : Fragments.MAX_DATAGRAMS;
        List<Packet> handed = new ArrayList<>();
        Fragments fragments = new Fragments((flow, packet) -> handed.add(packet));
        FlowKey.Address host = new FlowKey.Address(6, 0, 1);
        for (int count = 0; count < limit + 10; count++) {
            Headers.Datagram datagram = new Headers.Datagram(host, host, ofOneDatagram ? 0 : count);
            fragments.add(
                    FlowKey.OTHER, new Headers.Fragment(datagram, 8, 8, false), new Packet(0, 8, Packet.Kind.FRAME));
        }

        assertThat(handed.size()).isGreaterThanOrEqualTo(10);
        fragments.finish();
        assertThat(handed.size()).isEqualTo(limit + 10);
    }

    @Test
    void sunAtmHasAFlowForEachCircuitAndDirectionAndItsPseudoHeaderIsNotTraffic() throws IOException {
        Frame payload = ip4(1, 92).under("aaaa03 000000 0800");
        byte[] capture = pcap(
                123,
                payload.under("02 01 0020"),
                payload.under("02 01 0121"),
                payload.under("82 01 0020"),
                payload.under("02 01 0020"));

        assertThat(read(capture, "1", new Packing(Framing.AAL5, 0)).totalBits()).isEqualTo(2 * 3 * 53 * 8);
        assertThat(warnings).isEmpty();
        assertThat(flows(capture))
                .containsExactly(
                        "atm vpi 1 vci 32 in: 2, 200", "atm vpi 1 vci 289 in: 1, 100", "atm vpi 1 vci 32 out: 1, 100");
        assertThat(warnings).singleElement().asString().contains("--framing aal5");
    }

    @Test
    void labelsWithinLabelsEndInNoFlow() throws IOException {
        Frame nested = ip4(1, 100).under(("8847 00000100 00000000" + MACS).repeat(150) + "0800");

        assertThat(flows(pcap(1, nested.under(MACS), nested.under(MACS)))).containsExactly("other: 2, 6828");
    }

    @Test
    void offloadedFramesAreWarnedOfUntilTheyAreCutUp() throws IOException {
        byte[] capture = pcap(101, ip4(1, 9000), ip4(2, 65_000), ip4(2, 20_000), ip4(1, 9000));

        read(capture, "1", Packing.CELLS);
        assertThat(read(capture, null, new Packing(Framing.NONE, 8 * 1514)).totalBits())
                .isEqualTo(8 * 103_000);
        assertThat(warnings).isEmpty();
        read(capture);
        assertThat(warnings).singleElement().asString().contains("2 of its frames", "65000", "offload", "--packet");
    }
}
