package dev.headroom.controller.node;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headroom.controller.TestTables;
import dev.headroom.controller.Tools;
import dev.headroom.controller.journal.Storage;
import dev.headroom.controller.service.TableSet;
import dev.headroom.controller.transport.Access;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.Reason;
import dev.headroom.protocol.table.LinkPolicy;
import dev.headroom.protocol.table.LinkTable;
import dev.headroom.protocol.table.Shrinking;
import dev.headroom.protocol.table.Tables;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Builds the C client under the address and undefined-behaviour sanitizers, and runs its tests. */
@Timeout(180)
class CClientTest {
    private static final Path SOURCE = Path.of("../protocol/c");

    @TempDir
    static Path build;

    @TempDir
    Path folder;

    private static String make(Object... goals) throws Exception {
        Tools.assume("cc", "make");
        Stream<String> make = Stream.of(
                "make",
                "-s",
                "-j2",
                "BUILD=" + build,
                "CFLAGS=-g -O1 -fsanitize=address,undefined -fno-sanitize-recover=all");
        return Tools.run(SOURCE, "", Stream.concat(make, Stream.of(goals)).toArray());
    }

    @Test
    void keepsToTheSamplesAndOutlivesABadPeer() throws Exception {
        assertThat(make("check").strip().split(" "))
                .containsExactly(Stream.concat(
                                Stream.of(Outcome.values()).map(outcome -> outcome.code() + "=" + outcome.label()),
                                Stream.of(Reason.values()).map(reason -> reason.code() + "=" + reason.label()))
                        .toArray(String[]::new));
    }

    @Test
    void callsNothingThatAllocatesOrStartsAThread() throws Exception {
        make();
        Tools.assume("nm");

        assertThat(Tools.run(build, "", "nm", "-u", "libheadroom.a"))
                .contains("poll")
                .doesNotContainPattern("U _?(malloc|calloc|realloc|strdup|getaddrinfo|fopen|pthread_\\w+)\\b");
    }

    @Test
    void displacesCallsAndHearsOfEveryOneThatEnds() throws Exception {
        make(build.resolve("preemption_test"));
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
        try (ControllerServer server = ControllerServer.start(
                TableSet.of(tables),
                Storage.in(folder.resolve("data")),
                Access.loopback(0, null),
                Tuning.plain(2000))) {
            assertThat(Tools.run(
                            build,
                            "",
                            build.resolve("preemption_test"),
                            server.address().getPort()))
                    .isEmpty();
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
    @ValueSource(booleans = {false, true})
    void takesCallsThroughTheirWholeLife(boolean unixSocket) throws Exception {
        make("all", build.resolve("life_test"));
        Tables three = TestTables.threeLinksWithDescriptors();
        Tables tables = new Tables(
                three.classes(),
                IntStream.range(0, 100)
                        .mapToObj(link -> new Tables.LinkEntry("link" + link, 0))
                        .toList(),
                three.tables());
        Path socket = folder.resolve("socket");
        try (ControllerServer server = ControllerServer.start(
                TableSet.of(tables),
                Storage.in(folder.resolve("data")),
                Access.loopback(0, socket),
                Tuning.plain(2000))) {
            Object address = unixSocket ? socket : server.address().getPort();

            assertThat(Tools.run(build, "", build.resolve("life_test"), address))
                    .isEmpty();
            assertThat(Tools.run(build, "", build.resolve("example"), address, "link7", "large"))
                    .endsWith("call 1: admitted\ncall 1: released\n");
        }
    }
}
