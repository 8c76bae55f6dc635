package dev.headroom.cli.controller;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.headroom.cli.Run;
import dev.headroom.controller.cluster.Membership;
import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.client.HeadroomClient;
import java.net.InetSocketAddress;
import java.net.UnixDomainSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import picocli.CommandLine;

class ClusterOptionsTest {
    /** The options are only parsed, so no address is used. */
    private static Membership parse(String line) {
        String[] words =
                line.replace("TWO", "127.0.0.1:9000,127.0.0.1:9010").strip().split(" +");
        return CommandLine.populateCommand(new ClusterOptions(), words).membership();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            --member 0                                | needs both --cluster and --member
            --unencrypted-cluster                     | needs both --cluster and --member
            --cluster TWO,127.0.0.1:9020              | needs both --cluster and --member
            --member 0 --cluster TWO                  | needs 3 or 5 addresses, got 2
            --member 3 --cluster TWO,127.0.0.1:9020   | from 0 to 2, got 3
            --member 0 --cluster TWO,9020             | HOST:PORT for each member, as in 127.0.0.1:9000, got "9020"
            --member 0 --cluster TWO,::1:9020         | HOST:PORT for each member
            --member 0 --cluster TWO,127.0.0.1:port   | HOST:PORT for each member
            --member 0 --cluster TWO,127.0.0.1:70000  | 70000
            --member 0 --cluster TWO,192.0.2.1:9000   | give --unencrypted-cluster
            """)
    void badOptionsAreRefusedWithTheCure(String line, String words) {
        assertThatThrownBy(() -> parse(line))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining(words);
    }

    @Test
    void loopbackNeedsNoFlagAndOtherAddressesDo() {
        assertThat(parse("--member 2 --cluster TWO,[::1]:9000").members()).endsWith(new InetSocketAddress("::1", 9000));
        assertThat(parse("--member 1 --unencrypted-cluster --cluster TWO,192.0.2.1:9000")
                        .self())
                .isOne();
        assertThat(new ClusterOptions().membership()).isNull();
    }

    @Test
    @Timeout(120)
    void aSingleControllerLoadsNoClassOfAeron(@TempDir Path folder) throws Exception {
        Path config = Files.writeString(folder.resolve("one.yaml"), """
                classes: {voice: {model: constant, peak: 64 kbit/s}}
                links: {east: {capacity: E1, buffer: 10 ms, clr: 1e-4, method: peak}}
                """);
        Path tables = folder.resolve("one.tables");
        Path loaded = folder.resolve("classes");
        Path socket = folder.resolve("socket");
        assertThat(Run.of("precompute", config, "-o", tables).status()).isZero();
        Process server = Run.process(
                        List.of("-Xlog:class+load:file=" + loaded),
                        "serve",
                        tables,
                        "--port=0",
                        "--no-warm-up",
                        "--socket=" + socket,
                        "--data=" + folder.resolve("data"))
                .redirectError(ProcessBuilder.Redirect.DISCARD)
                .start();
        try {
            assertThat(server.inputReader().readLine()).startsWith("listening on");
            try (HeadroomClient client = HeadroomClient.connect(UnixDomainSocketAddress.of(socket), "a")) {
                assertThat(client.admit(1, List.of("east"), "voice").admitted()).isTrue();
                assertThat(client.cluster()).isEmpty();
            }
        } finally {
            server.destroy();
            server.waitFor();
        }

        assertThat(Files.readAllLines(loaded))
                .anyMatch(line -> line.contains(" dev.headroom.controller.service.Service "))
                .noneMatch(line -> line.contains(" io.aeron."));
    }
}
