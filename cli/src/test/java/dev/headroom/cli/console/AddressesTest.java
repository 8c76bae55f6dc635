package dev.headroom.cli.console;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headroom.cli.Run;
import dev.headroom.harness.Transport;
import dev.headroom.protocol.client.ClusterAddress;
import dev.headroom.protocol.client.SharedMemoryAddress;
import java.io.IOException;
import java.net.UnixDomainSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AddressesTest {
    @ParameterizedTest
    @CsvSource({
        "7931, TCP, ''",
        "127.0.0.1:7931, TCP, ''",
        "run/socket, UNIX, run/socket",
        "/run/socket:7931, UNIX, /run/socket:7931",
        "./shm:socket, UNIX, ./shm:socket",
        "shm:/run/socket, SHM, /run/socket",
        "shm:7931, SHM, 7931"
    })
    void eachFormNamesItsTransport(String text, Transport transport, Path socket) {
        assertThat(Addresses.server("--server", text, null)).isEqualTo(transport.address(7931, socket));
    }

    @Test
    void aListIsToldFromAPathWithAComma(@TempDir Path folder) throws IOException {
        Path socket = folder.resolve("a,b/socket");
        assertThat(Addresses.server("--server", "7931,shm:" + socket, null))
                .isEqualTo(ClusterAddress.of(
                        Transport.TCP.address(7931, socket),
                        SharedMemoryAddress.of(folder.resolve("a")),
                        UnixDomainSocketAddress.of("b/socket")));
        Files.createDirectory(folder.resolve("a,b"));
        assertThat(Addresses.onThisMachine("--server", "shm:" + socket)).isEqualTo(SharedMemoryAddress.of(socket));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "ctl --server 1 --port 1 status | 2 | --server and --port both say where",
                "ctl --server 1 --host localhost status | 2 | --server and --host both",
                "ctl --server 1 --socket x status | 2 | --server and --socket both",
                "ctl --server localhost status | 2 | PORT, HOST:PORT, the path of its Unix socket, or shm:PATH",
                "ctl --server 70000 status | 2 | --server needs a number from 1 to 65535",
                "ctl --server 1, status | 2 | several with commas between, got \"\"",
                "ctl --port 1,70000 status | 2 | --port needs a number from 1 to 65535",
                "ctl --server no/a,shm:no/b status | 1 | no member of the cluster answers: no/a (",
                "ctl --socket shm: status | 2 | as in shm:/run/headroom/headroom.sock",
                "ctl --socket shm:no/such/socket status | 1 | no controller answers on \"shm:no/such/socket\"",
                "serve no.tables --data no-data --socket shm:x | 2 | leave out \"shm:\""
            })
    void aBadAddressGetsItsCure(String line, int status, String message) {
        Run run = Run.of((Object[]) line.split(" "));

        assertThat(run.status()).isEqualTo(status);
        assertThat(run.err()).contains(message);
    }
}
