package dev.headroom.controller.metrics;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headroom.controller.TestTables;
import dev.headroom.controller.node.ControllerServer;
import dev.headroom.protocol.Descriptor;
import dev.headroom.protocol.client.CallSpec;
import dev.headroom.protocol.client.HeadroomClient;
import dev.headroom.protocol.client.LinkStatus;
import dev.headroom.protocol.table.Tables;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(60)
class LiveViewTest {
    private static final int LINKS = 100;

    @TempDir
    Path folder;

    @Test
    void linksThatTakeTurnsWithOneCopyEachReadAsInTheStatus() throws IOException {
        Tables kinds = TestTables.withPolicies(TestTables.threeLinksWithDescriptors());
        Tables tables = new Tables(
                kinds.classes(),
                IntStream.range(0, LINKS)
                        .mapToObj(link -> new Tables.LinkEntry("link-" + link, link % 5 == 0 ? 2 : 0))
                        .toList(),
                kinds.tables());
        Random random = new Random(1);
        try (ControllerServer server = ControllerServer.start(tables, folder, 0, 1000);
                HeadroomClient client = HeadroomClient.connect(server.address(), "ctl");
                LiveView view = new LiveView(server.metrics())) {
            for (int round = 0; round < 3; round++) {
                for (int call = 0; call < 200; call++) {
                    List<String> path = List.of("link-" + random.nextInt(LINKS));
                    client.release(call);
                    client.admit(
                            call,
                            call % 4 == 0
                                    ? CallSpec.of(path, new Descriptor().cbr(1000))
                                    : CallSpec.of(path, random.nextBoolean() ? "small" : "large"));
                    if (call % 10 == 0) {
                        client.operator().setCapacity(path.get(0), random.nextInt(1_000_000, 9_000_000));
                    }
                }

                List<LinkReading> links = view.read().links();

                assertThat(links)
                        .hasSize(LINKS)
                        .anyMatch(LinkReading::overLimit)
                        .anyMatch(link -> link.signalledCalls() > 0);
                Map<String, LinkStatus> status = client.links();
                links.forEach(link -> assertSame(link, status.get(link.name())));
            }
        }
    }

    private static void assertSame(LinkReading link, LinkStatus status) {
        assertThat(Math.round(link.loadBps())).isEqualTo(status.loadBps());
        assertThat(link.condition().capacityBps()).isEqualTo(status.capacityBps());
        assertThat(link.signalledCalls()).isEqualTo(status.signalledCalls());
        assertThat(link.overLimit()).isEqualTo(status.overLimit());
        assertThat(link.classes())
                .containsExactlyInAnyOrderElementsOf(status.classes().entrySet().stream()
                        .map(each -> new LinkReading.OfClass(
                                each.getKey(),
                                each.getValue().calls(),
                                each.getValue().room()))
                        .toList());
    }
}
