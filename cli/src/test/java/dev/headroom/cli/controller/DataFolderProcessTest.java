package dev.headroom.cli.controller;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.tools.attach.VirtualMachine;
import dev.headroom.cli.Run;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** What only a process of its own shows: file locks, and what the JVM picks up at its start. */
@Timeout(60)
class DataFolderProcessTest {
    @TempDir
    Path folder;

    private Process server;

    @BeforeEach
    void writeTables() throws IOException {
        Path configuration = Files.writeString(folder.resolve("switch.yaml"), """
                classes:
                  voice: {model: on-off, peak: 64 kbit/s, mean-on: 400 ms, mean-off: 600 ms}
                links:
                  east: {capacity: 2 Mbit/s, buffer: 10 ms, clr: 1e-4, method: peak}
                """);
        assertThat(Run.of("precompute", configuration, "-o", folder.resolve("switch.tables"))
                        .status())
                .isZero();
    }

    @AfterEach
    void killTheServer() throws InterruptedException {
        if (server != null) {
            server.destroyForcibly().waitFor();
        }
    }

    private Process serve() throws IOException {
        server = Run.process(
                        List.of(),
                        "serve",
                        "switch.tables",
                        "--data=data",
                        "--port=0",
                        "--segment=64KiB",
                        "--no-warm-up")
                .directory(folder.toFile())
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start();
        return server;
    }

    @Test
    void aSecondServerIsRefusedThoughTheLockFileIsDeleted() throws Exception {
        assertThat(serve().inputReader().readLine()).startsWith("listening");
        Files.delete(folder.resolve("data/lock"));

        Run second = Run.of("serve", folder.resolve("switch.tables"), "--data", folder.resolve("data"), "--port=0");

        assertThat(second.status()).isEqualTo(2);
        assertThat(second.err()).contains("another controller is using this data folder");
    }

    @Test
    void aSystemPropertiesFileInTheWorkingFolderIsNotRead() throws Exception {
        Files.writeString(folder.resolve("system.properties"), "planted=yes\n");
        assertThat(serve().inputReader().readLine()).startsWith("listening");

        VirtualMachine jvm = VirtualMachine.attach(String.valueOf(server.pid()));
        try {
            assertThat(jvm.getSystemProperties()).containsKey("java.home").doesNotContainKey("planted");
        } finally {
            jvm.detach();
        }
    }
}
