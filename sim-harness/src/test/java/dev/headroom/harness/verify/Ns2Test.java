package dev.headroom.harness.verify;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.headroom.harness.TestLinks;
import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.input.config.Method;
import dev.headroom.precompute.traffic.Constant;
import dev.headroom.precompute.traffic.OnOff;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Headroom's limit on packet links, and the loss that verify finds there, against the ns-2 network simulator. */
class Ns2Test {
    @TempDir
    Path folder;

    @BeforeAll
    static void needsNs2() {
        assumeTrue(
                Stream.of(System.getenv("PATH").split(File.pathSeparator))
                        .anyMatch(place -> Files.isExecutable(Path.of(place, "ns"))),
                "ns2 is not installed");
    }

    /** Constant calls keep their phases, so they start afresh in many short rounds. */
    @Test
    void constantCallsLoseWhatVerifySays() throws Exception {
        Link link = TestLinks.link(100e6, 5 * 8 * 1316, 1e-2, new Method.Auto(), new Constant(2.1e6, 8 * 1316));
        int limit = TestLinks.limitByRules(link, 0);
        double period = 8 * 1316 / 2.1e6;
        assertAgrees(
                link, new int[] {limit}, ns2(link, "5000 " + 3 * period + " " + period, limit + " 1316 2.1e6 0 0"));
    }

    @Test
    void onOffCallsOfTwoSizesLoseWhatVerifySays() throws Exception {
        Link link = TestLinks.link(
                20e6,
                8 * 9000,
                1e-2,
                new Method.Auto(),
                new OnOff(0.3e6, 1, 1, 8 * 500),
                new OnOff(0.9e6, 0.6, 1.2, 8 * 1500));
        int[] mix = {20, TestLinks.limitByRules(link, 1, 20, 0)};
        assertAgrees(link, mix, ns2(link, "1 10 1000", "20 500 0.3e6 1 1", mix[1] + " 1500 0.9e6 0.6 1.2"));
    }

    private static void assertAgrees(Link link, int[] mix, double ns2Loss) {
        assertThat(ns2Loss).isBetween(link.clr() / 5, link.clr());
        assertThat(TestLinks.verify(link, mix).clr()).isCloseTo(ns2Loss, withinPercentage(20));
    }

    private double ns2(Link link, String rounds, String... classes) throws Exception {
        Path script = Files.write(
                folder.resolve("link.tcl"),
                getClass().getResourceAsStream("/link.tcl").readAllBytes());
        Path printed = folder.resolve("printed");
        List<String> command = new ArrayList<>(List.of(
                "ns", script.toString(), (long) link.capacityBps() + " " + (long) link.bufferBits() / 8, rounds));
        command.addAll(List.of(classes));
        Process process = new ProcessBuilder(command)
                .redirectErrorStream(true)
                .redirectOutput(printed.toFile())
                .start();
        try {
            assertThat(process.waitFor(3, TimeUnit.MINUTES)).isTrue();
        } finally {
            process.destroyForcibly();
        }
        return Double.parseDouble(Files.readString(printed).strip());
    }
}
