package dev.headroom.controller.node;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headroom.controller.TestTables;
import dev.headroom.controller.Tools;
import dev.headroom.controller.journal.Storage;
import dev.headroom.controller.service.TableSet;
import dev.headroom.controller.transport.Access;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.Reason;
import dev.headroom.protocol.client.HeadroomClient;
import dev.headroom.protocol.client.SharedMemoryAddress;
import dev.headroom.protocol.table.LinkPolicy;
import dev.headroom.protocol.table.LinkTable;
import dev.headroom.protocol.table.Shrinking;
import dev.headroom.protocol.table.Tables;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.FutureTask;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Builds the C client, natively under the address and undefined-behaviour sanitizers and for ARM, and runs its tests. */
@Timeout(180)
class CClientTest {
    private static final Path SOURCE = Path.of("../protocol/c");

    @TempDir
    static Path build;

    @TempDir
    Path folder;

    enum Target {
        NATIVE("", "cc", "CFLAGS=-g -O1 -fsanitize=address,undefined -fno-sanitize-recover=all"),
        AARCH64("qemu-aarch64", "aarch64-linux-gnu-gcc", "CFLAGS=-O2 -static");

        private final String emulator;
        private final String compiler;
        private final String flags;

        Target(String emulator, String compiler, String flags) {
            this.emulator = emulator;
            this.compiler = compiler;
            this.flags = flags;
        }

        Path folder() {
            return build.resolve(name());
        }

        String make(String goal) throws Exception {
            Tools.assume("make", compiler, emulator.isEmpty() ? compiler : emulator);
            return Tools.run(
                    SOURCE,
                    "",
                    "make",
                    "-s",
                    "-j2",
                    "BUILD=" + folder(),
                    "CC=" + compiler,
                    "RUN=" + emulator,
                    flags,
                    goal);
        }

        /** Builds all the programs unless that is done, and gives what it prints. */
        String run(String program, Object... arguments) throws Exception {
            Path file = folder().resolve(program);
            make("tests");
            Stream<Object> command = emulator.isEmpty() ? Stream.of(file) : Stream.of(emulator, file);
            return Tools.run(
                    build, "", Stream.concat(command, Stream.of(arguments)).toArray());
        }
    }

    private ControllerServer serve(Tables tables) throws Exception {
        return ControllerServer.start(
                TableSet.of(tables),
                Storage.in(folder.resolve("data")),
                Access.loopback(0, folder.resolve("socket")),
                Tuning.plain(2000));
    }

    private String address(ControllerServer server, String transport) {
        return switch (transport) {
            case "tcp" -> String.valueOf(server.address().getPort());
            case "unix" -> folder.resolve("socket").toString();
            default -> SharedMemoryAddress.of(folder.resolve("socket")).toString();
        };
    }

    @ParameterizedTest
    @EnumSource
    void keepsToTheSamplesAndOutlivesABadPeer(Target target) throws Exception {
        assertThat(target.make("check").strip().split(" "))
                .containsExactly(Stream.concat(
                                Stream.of(Outcome.values()).map(outcome -> outcome.code() + "=" + outcome.label()),
                                Stream.of(Reason.values()).map(reason -> reason.code() + "=" + reason.label()))
                        .toArray(String[]::new));
    }

    @Test
    void callsNothingThatAllocatesOrStartsAThread() throws Exception {
        Target.NATIVE.make("all");
        Tools.assume("nm");

        assertThat(Tools.run(Target.NATIVE.folder(), "", "nm", "-u", "libheadroom.a"))
                .contains("poll")
                .doesNotContainPattern("U _?(malloc|calloc|realloc|strdup|getaddrinfo|fopen|pthread_\\w+)\\b");
    }

    @ParameterizedTest
    @CsvSource({"NATIVE, tcp", "NATIVE, shm", "AARCH64, shm"})
    void displacesCallsAndHearsOfEveryOneThatEnds(Target target, String transport) throws Exception {
        Tables three = TestTables.threeLinks();
        LinkTable plain = three.tables().get(0);
        List<String> names = List.of("plain", "graceful", "shedding", "trial");
        Tables tables = new Tables(
                three.classes(),
                IntStream.range(0, names.size())
                        .mapToObj(link -> new Tables.LinkEntry(names.get(link), link))
                        .toList(),
                List.of(
                        withPolicy(plain, true, false, 0),
                        withPolicy(plain, true, false, 600_000),
                        withPolicy(plain, true, true, 0),
                        withPolicy(plain, false, false, 0)));
        try (ControllerServer server = serve(tables)) {
            assertThat(target.run("preemption_test", address(server, transport)))
                    .isEmpty();
        }
    }

    @Test
    void namesCallsByTheirTexts() throws Exception {
        try (ControllerServer server = serve(TestTables.threeLinks())) {
            assertThat(Target.NATIVE.run("texts_test", address(server, "tcp"))).isEmpty();
        }
    }

    private static LinkTable withPolicy(LinkTable table, boolean enforced, boolean sheds, int graceMillis) {
        return new LinkTable(
                table.method(),
                table.capacityBps(),
                table.maxCalls(),
                table.classIds(),
                table.quotas(),
                table.rules(),
                null,
                List.of(),
                new LinkPolicy(enforced, sheds, graceMillis, LinkPolicy.DEFAULT.staleMillis(), 1, List.of(), List.of()),
                Shrinking.proportional(table));
    }

    @ParameterizedTest
    @CsvSource({"NATIVE, tcp", "NATIVE, unix", "NATIVE, shm", "AARCH64, shm"})
    void takesCallsThroughTheirWholeLife(Target target, String transport) throws Exception {
        Tables three = TestTables.threeLinksWithDescriptors();
        Tables tables = new Tables(
                three.classes(),
                IntStream.range(0, 100)
                        .mapToObj(link -> new Tables.LinkEntry("link" + link, 0))
                        .toList(),
                three.tables());
        try (ControllerServer server = serve(tables)) {
            String address = address(server, transport);

            assertThat(target.run("life_test", address)).isEmpty();
            assertThat(target.run("example", "shm:" + folder.resolve("absent") + "," + address, "link7", "large"))
                    .endsWith("call 1: admitted\ncall 1: released\n");
            assertThat(target.run("example", address, "link7", "large"))
                    .endsWith("call 1: admitted\ncall 1: released\n");
        }
    }

    @ParameterizedTest
    @EnumSource
    void wrapsAndFillsTheRingsAndSeesTheControllerGo(Target target) throws Exception {
        target.make("tests");
        FutureTask<String> printed;
        try (ControllerServer server = serve(TestTables.threeLinks());
                HeadroomClient watcher = HeadroomClient.connect(server.address(), "watcher")) {
            String address = address(server, "shm");
            printed = new FutureTask<>(() -> target.run("rings_test", address));
            new Thread(printed).start();
            while (!printed.isDone() && watcher.status().calls() == 0) {
                Thread.sleep(10);
            }
        }

        assertThat(printed.get()).isEmpty();
    }
}
