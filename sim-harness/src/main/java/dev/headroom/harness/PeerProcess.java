package dev.headroom.harness;

import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.lang.management.ManagementFactory;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** A JVM of its own, with this one's flags. It prints its port, or 0 if it has none, and ends when its input closes. */
public final class PeerProcess implements Closeable {
    private static final int WAIT_SECONDS = 60;

    private final Process process;
    private final InetSocketAddress address;

    public PeerProcess(Class<?> main, List<String> jvmOptions, String... arguments) throws IOException {
        process = new ProcessBuilder(command(main, jvmOptions, arguments))
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start();
        String port = CompletableFuture.supplyAsync(() -> process.inputReader(StandardCharsets.UTF_8)
                        .lines()
                        .filter(line -> line.matches("\\d+"))
                        .findFirst()
                        .orElse(""))
                .completeOnTimeout("", WAIT_SECONDS, TimeUnit.SECONDS)
                .join();
        if (port.isEmpty()) {
            process.destroyForcibly();
            throw new IOException("the " + main.getSimpleName() + " did not start");
        }
        address = new InetSocketAddress(InetAddress.getLoopbackAddress(), Integer.parseInt(port));
    }

    static List<String> command(Class<?> main, List<String> jvmOptions, String... arguments) {
        List<String> command = new ArrayList<>();
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        command.addAll(ManagementFactory.getRuntimeMXBean().getInputArguments());
        command.addAll(jvmOptions);
        command.addAll(List.of("-cp", System.getProperty("java.class.path"), main.getName()));
        command.addAll(List.of(arguments));
        return command;
    }

    /** For the peer's own main method: announces the port, and returns when its parent is done with it. */
    public static void serveUntilDismissed(int port) throws IOException {
        System.out.println(port);
        System.in.transferTo(OutputStream.nullOutputStream());
    }

    public InetSocketAddress address() {
        return address;
    }

    public ProcessHandle handle() {
        return process.toHandle();
    }

    public boolean isAlive() {
        return process.isAlive();
    }

    /** Ends it without warning, as kill -9 does, and waits until it is gone. */
    public void kill() {
        process.destroyForcibly().onExit().join();
    }

    @Override
    public void close() throws IOException {
        process.getOutputStream().close();
        process.onExit()
                .completeOnTimeout(process, WAIT_SECONDS, TimeUnit.SECONDS)
                .join();
        process.destroyForcibly();
    }
}
