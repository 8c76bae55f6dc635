package dev.headroom.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;

/**
 * The package, unpacked under a path with spaces. Shell lines run in {@code work}, where {@code ./headroom} is a symlink
 * to its launcher and {@code $PACKAGE} is {@code home}.
 */
record UnpackedPackage(Path home, Path work) {
    static final String VERSION = System.getProperty("headroom.version");

    static UnpackedPackage in(Path folder) throws IOException, InterruptedException {
        Path work = Files.createDirectory(folder.resolve("my work"));
        Path home = Files.createDirectory(folder.resolve("my tools")).resolve("headroom-" + VERSION);
        UnpackedPackage unpacked = new UnpackedPackage(home, work);
        unpacked.output("tar -xzf '"
                + Path.of("target/headroom-" + VERSION + ".tar.gz").toAbsolutePath() + "' -C '../my tools'");
        Files.createSymbolicLink(work.resolve("headroom"), work.relativize(home.resolve("bin/headroom")));
        return unpacked;
    }

    /** Waits until a server says where it listens. */
    static int portOf(Process server) throws IOException {
        return Integer.parseInt(server.inputReader().readLine().replace("listening on 127.0.0.1:", ""));
    }

    Process start(String line) throws IOException {
        ProcessBuilder bash = new ProcessBuilder("bash", "-c", line).directory(work.toFile());
        bash.environment()
                .putAll(Map.of(
                        "JAVA_HOME", System.getProperty("java.home"), "LC_ALL", "C", "PACKAGE", home.toString()));
        return bash.start();
    }

    Run shell(String line) throws IOException, InterruptedException {
        Process process = start(line);
        try {
            process.getOutputStream().close();
            String out = new String(process.getInputStream().readAllBytes(), UTF_8);
            return new Run(
                    process.waitFor(), out, new String(process.getErrorStream().readAllBytes(), UTF_8));
        } finally {
            process.destroyForcibly();
        }
    }

    /** What a line prints. It must succeed, with nothing but progress on standard error. */
    String output(String line) throws IOException, InterruptedException {
        Run run = shell(line);
        assertThat(run.status()).as("%s: %s", line, run).isZero();
        assertThat(run.err().lines()).as(line).allMatch(progress -> progress.matches(".*: \\d+%"));
        return run.out();
    }

    /** Builds the C library and its example, or skips the test where there is no compiler. */
    void makeCClient() throws IOException, InterruptedException {
        assumeTrue(shell("command -v cc && command -v make").status() == 0, "there is no C compiler");
        output("make -C \"$PACKAGE/protocol/c\"");
    }
}
