package dev.headroom.harness.verify;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headroom.controller.node.ControllerServer;
import dev.headroom.harness.TestLinks;
import dev.headroom.harness.estimate.Verdict;
import dev.headroom.precompute.Progress;
import dev.headroom.precompute.input.config.Configuration;
import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.tables.Precompute;
import dev.headroom.precompute.traffic.Traffic;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.client.Decision;
import dev.headroom.protocol.client.HeadroomClient;
import dev.headroom.protocol.table.TableFile;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each method's example, served from its table file alone and judged by its own simulator. */
class MethodsOverTheWireTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(strings = {"p7", "martingale", "pbs", "batch", "cluster"})
    void aLinkFilledUntilARefusalKeepsItsTargetAndAnOverfullOneIsCaught(String method) throws IOException {
        Link link = example(method);
        int[] mix = fill(link);
        int[] overfull = Arrays.stream(mix).map(calls -> calls * 3 / 2).toArray();

        assertThat(link.method().label()).isEqualTo(method);
        assertThat(link.total(mix, Traffic::meanBps) / link.capacityBps()).isGreaterThan(0.4);
        assertThat(MixReport.simulate(method, link, mix, TestLinks.effort(1, 60))
                        .verdict())
                .isIn(Verdict.MET, Verdict.AT_TARGET);
        assertThat(MixReport.simulate(method, link, overfull, TestLinks.effort(1, 5))
                        .verdict())
                .isEqualTo(Verdict.MISSED);
    }

    private static Link example(String method) {
        return Configuration.read(Path.of("..", "examples", method + ".yaml"))
                .links()
                .values()
                .iterator()
                .next();
    }

    /** Offers the classes in turn until each is refused. */
    private int[] fill(Link link) throws IOException {
        Path file = folder.resolve("tables");
        TableFile.write(Precompute.build(TestLinks.alone(link), Progress.SILENT), file);
        int[] mix = new int[link.classes().size()];
        try (ControllerServer server = ControllerServer.start(TableFile.read(file), folder.resolve("data"), 0, 10_000);
                HeadroomClient client = HeadroomClient.connect(server.address(), "test")) {
            for (int id = 0, refusals = 0; refusals < mix.length; id++) {
                Decision decision =
                        client.admit(id, List.of("link"), link.classNames().get(id % mix.length));
                assertThat(decision.outcome()).isIn(Outcome.ADMITTED, Outcome.NO_CELL_RATE);
                mix[id % mix.length] += decision.admitted() ? 1 : 0;
                refusals = decision.admitted() ? 0 : refusals + 1;
            }
        }
        return mix;
    }
}
