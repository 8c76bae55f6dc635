package dev.headroom.cli.controller;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headroom.cli.Run;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class ServeCommandTest {
    @TempDir
    Path folder;

    @Test
    void theLogTellsOfNioAndOfTheReloadAtASighup() throws Exception {
        Path tables = precompute("E1");
        ProcessBuilder command = Run.process(
                List.of("-Dio.netty.transport.noNative=true"),
                "serve",
                tables,
                "--port",
                0,
                "--no-warm-up",
                "--data",
                folder.resolve("data"));
        // The tests themselves may run under nohup, which a child inherits.
        command.command().addAll(0, List.of("env", "--default-signal=HUP"));
        Process server = command.start();
        try {
            BufferedReader log = server.errorReader();
            assertThat(server.inputReader().readLine()).startsWith("listening on");
            assertThat(nextEvent(log)).contains("sockets use Java's NIO");

            precompute("E3");
            signal(server, "HUP");
            assertThat(nextEvent(log)).contains("reloaded: the tables", tables.toString());

            Files.writeString(tables, "half a file");
            signal(server, "HUP");
            assertThat(nextEvent(log)).contains("a reload is refused, and the old tables stay");

            signal(server, "TERM");
            assertThat(server.waitFor(30, TimeUnit.SECONDS)).isTrue();
            assertThat(server.exitValue()).isZero();
        } finally {
            server.destroyForcibly();
        }
    }

    private Path precompute(String capacity) throws IOException {
        Path config = Files.writeString(folder.resolve("switch.yaml"), """
                classes:
                  voice: {model: constant, peak: 64 kbit/s}
                links:
                  east: {capacity: %s, buffer: 10 ms, clr: 1e-4, method: peak}
                """.formatted(capacity));
        Path tables = folder.resolve("switch.tables");
        Run run = Run.of("precompute", config, "-o", tables);
        assertThat(run.status()).as(run.err()).isZero();
        return tables;
    }

    /** The JVM may write lines of its own. */
    private static String nextEvent(BufferedReader log) {
        return log.lines()
                .filter(line -> line.startsWith("headroom:"))
                .findFirst()
                .orElseThrow();
    }

    private static void signal(Process server, String name) throws Exception {
        assertThat(new ProcessBuilder("sh", "-c", "kill -" + name + " " + server.pid())
                        .start()
                        .waitFor())
                .isZero();
    }
}
