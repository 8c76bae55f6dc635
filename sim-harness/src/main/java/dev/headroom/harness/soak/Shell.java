package dev.headroom.harness.soak;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.List;

/** Runs the system's commands. */
final class Shell {
    private Shell() {}

    /** Throws, with what the command printed, unless it succeeds. */
    static void run(List<String> command, String input) throws IOException {
        Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
        try (OutputStream in = process.getOutputStream()) {
            in.write(input.getBytes(StandardCharsets.UTF_8));
        } catch (IOException endedEarly) {
            // Its status and its output say why.
        }
        String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        if (process.onExit().join().exitValue() != 0) {
            throw new IOException("\"" + String.join(" ", command) + "\" failed: "
                    + output.lines().findFirst().orElse("status " + process.exitValue()));
        }
    }
}
