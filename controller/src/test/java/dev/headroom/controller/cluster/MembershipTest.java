package dev.headroom.controller.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.headroom.protocol.BadInputException;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Nothing here opens a socket. */
class MembershipTest {
    private static List<InetSocketAddress> onLoopback(String ports) {
        return Stream.of(ports.split(" "))
                .map(port -> new InetSocketAddress("127.0.0.1", Integer.parseInt(port)))
                .toList();
    }

    private static Membership endingWith(InetSocketAddress last) {
        return new Membership(
                Stream.concat(onLoopback("9000 9010").stream(), Stream.of(last)).toList(), 0);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            9000                          |  0 | needs 3 or 5 addresses, got 1
            9000 9010                     |  0 | needs 3 or 5 addresses, got 2
            9000 9010 9020 9030           |  0 | needs 3 or 5 addresses, got 4
            9000 9010 9020 9030 9040 9050 |  0 | needs 3 or 5 addresses, got 6
            9000 9010 9020                |  3 | from 0 to 2, got 3
            9000 9010 9020                | -1 | from 0 to 2, got -1
            9000 9010 0                   |  0 | from 1 to 65526, got 127.0.0.1:0
            9000 9010 65527               |  0 | from 1 to 65526, got 127.0.0.1:65527
            9000 9020 9009                |  0 | 127.0.0.1:9000 and 127.0.0.1:9009 overlap
            9010 9020 9001                |  0 | 127.0.0.1:9010 and 127.0.0.1:9001 overlap
            9000 9010 9010                |  0 | 127.0.0.1:9010 and 127.0.0.1:9010 overlap
            """)
    void aBadListIsRefusedWithItsValue(String ports, int self, String words) {
        assertThatThrownBy(() -> new Membership(onLoopback(ports), self))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining(words);
    }

    @Test
    void anAddressMustNameOneMachine() {
        for (InetSocketAddress address : List.of(
                InetSocketAddress.createUnresolved("nowhere.invalid", 9020),
                new InetSocketAddress("0.0.0.0", 9020),
                new InetSocketAddress("233.252.0.1", 9020))) {
            assertThatThrownBy(() -> endingWith(address))
                    .isInstanceOf(BadInputException.class)
                    .hasMessageContainingAll(address.getHostString(), "names no one machine");
        }
    }

    @Test
    void membersOnDifferentAddressesMayHaveTheSamePorts() {
        Membership mixed = endingWith(new InetSocketAddress("::1", 9000));

        assertThat(mixed.isOnLoopback()).isTrue();
        assertThat(mixed.endpoint(2, Membership.Port.ROLL_CALL)).isEqualTo("[0:0:0:0:0:0:0:1]:9009");
    }

    @Test
    void theFingerprintGoesByTheListAndItsOrder() {
        int fingerprint = new Membership(onLoopback("9000 9010 65526"), 0).fingerprint();

        assertThat(new Membership(onLoopback("9000 9010 65526"), 2).fingerprint())
                .isEqualTo(fingerprint);
        assertThat(new Membership(onLoopback("9010 9000 65526"), 0).fingerprint())
                .isNotEqualTo(fingerprint);
    }
}
