package dev.headroom.controller;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** Runs the programs that some tests need beside Java. */
public final class Tools {
    private Tools() {}

    /** Skips the test, with a notice, where one of the programs is missing. */
    public static void assume(String... programs) {
        for (String program : programs) {
            boolean found = Stream.of(System.getenv("PATH").split(File.pathSeparator))
                    .anyMatch(folder -> Files.isExecutable(Path.of(folder, program)));
            if (!found) {
                System.err.println("NOTICE: a test is skipped, since " + program + " is not installed");
            }
            assumeTrue(found, program + " is not installed");
        }
    }

    /** All that the command prints. It must succeed within two minutes. */
    public static String run(Path folder, String input, Object... command) throws IOException, InterruptedException {
        Path log = Files.createTempFile("headroom-test", ".log");
        Process process = new ProcessBuilder(
                        Stream.of(command).map(String::valueOf).toList())
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
        try {
            try (OutputStream in = process.getOutputStream()) {
                in.write(input.getBytes(UTF_8));
            }
            boolean succeeded = process.waitFor(2, TimeUnit.MINUTES) && process.exitValue() == 0;
            String printed = new String(Files.readAllBytes(log), UTF_8);
            assertThat(succeeded)
                    .as("%s printed:%n%s", List.of(command), printed)
                    .isTrue();
            return printed;
        } finally {
            process.destroyForcibly();
            Files.delete(log);
        }
    }
}
