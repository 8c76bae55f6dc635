package dev.headroom.harness.soak;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import org.agrona.IoUtil;
import org.jspecify.annotations.Nullable;

/** One member's process, through all its lives, and what it takes of the memory and the disk. */
final class MemberProcess {
    private final int number;
    private final Path folder;
    private final Path log;
    private @Nullable Process process;
    private boolean meantToRun;
    private boolean ended;
    private long largestResidentBytes;
    private long largestFolderBytes;

    MemberProcess(int number, Path folder, Path log) {
        this.number = number;
        this.folder = folder;
        this.log = log;
    }

    /** Returns at once. */
    synchronized void start(List<String> command) throws IOException {
        if (ended) {
            throw new IOException("the run has ended");
        }
        process = new ProcessBuilder(command)
                .redirectErrorStream(true)
                .redirectOutput(ProcessBuilder.Redirect.appendTo(log.toFile()))
                .start();
        meantToRun = true;
    }

    /** Sends SIGKILL, and does not wait. */
    void kill() {
        meantToRun = false;
        process().destroyForcibly();
    }

    /** Has it stop in good order, and does not wait. */
    void dismiss() throws IOException {
        meantToRun = false;
        process().getOutputStream().close();
    }

    void awaitExit() {
        process().onExit().join();
    }

    boolean isAlive() {
        return process().isAlive();
    }

    int exitStatus() {
        return process().exitValue();
    }

    /** Takes a name such as STOP. */
    void signal(String name) throws IOException {
        if (isAlive()) {
            Shell.run(List.of("sh", "-c", "kill -" + name + " " + process().pid()), "");
        }
    }

    void wipe() {
        IoUtil.delete(folder.toFile(), false);
    }

    /** Kills it for good. For any thread. */
    synchronized void end() {
        ended = true;
        if (process != null) {
            process.destroyForcibly().onExit().join();
        }
    }

    void checkRunning() throws IOException {
        if (meantToRun && !isAlive()) {
            throw new IOException("member " + number + " has exited by itself, with status " + exitStatus());
        }
    }

    /** Throws if the folder is past its bound. */
    void measure(long boundBytes) throws IOException {
        largestResidentBytes = Math.max(largestResidentBytes, peakResidentBytes());
        largestFolderBytes = Math.max(largestFolderBytes, bytes(folder.toFile()));
        if (largestFolderBytes > boundBytes) {
            throw new IOException("the data folder of member " + number + " reached " + largestFolderBytes
                    + " bytes, past its bound of " + boundBytes);
        }
    }

    /** 0 where the system does not tell. */
    long largestResidentBytes() {
        return largestResidentBytes;
    }

    long largestFolderBytes() {
        return largestFolderBytes;
    }

    private synchronized Process process() {
        return Objects.requireNonNull(process);
    }

    private long peakResidentBytes() {
        try {
            return meantToRun
                    ? Files.readAllLines(Path.of("/proc/" + process().pid() + "/status")).stream()
                            .filter(line -> line.startsWith("VmHWM:"))
                            .mapToLong(line -> 1024 * Long.parseLong(line.replaceAll("\\D", "")))
                            .sum()
                    : 0;
        } catch (IOException notLinux) {
            return 0;
        }
    }

    /** A sparse file counts in full, and one that goes meanwhile not at all. */
    private static long bytes(File file) {
        File[] children = file.listFiles();
        long sum = children == null ? file.length() : 0;
        for (int at = 0; children != null && at < children.length; at++) {
            sum += bytes(children[at]);
        }
        return sum;
    }
}
