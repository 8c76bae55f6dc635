package dev.headroom.harness.verify;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headroom.controller.engine.Engine;
import dev.headroom.harness.TestLinks;
import dev.headroom.harness.estimate.Verdict;
import dev.headroom.precompute.Progress;
import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.tables.Precompute;
import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Descriptor;
import dev.headroom.protocol.table.Tables;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class OverbookingTest {
    private static final String ON_OFF = "on-off, mean-on: 0.1 s, mean-off: 0.4 s, peak: %d kbit/s";
    private static final String PACKETS = "packets, rate: %d/s";

    private static Link link(String model, String keys) {
        return TestLinks.link(
                "{a: {model: " + model + "}}", "{capacity: E1, buffer: 40 cells, clr: 1e-4, " + keys + "}");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                ON_OFF + "| auto",
                ON_OFF + "| p7",
                ON_OFF + "| martingale",
                ON_OFF + "| peak",
                ON_OFF + "| sustained",
                ON_OFF + "| equivalent-capacity",
                PACKETS + "| pbs, threshold: 30 cells, clr-low: 1e-2",
                PACKETS + "| batch",
                PACKETS + "| cluster"
            })
    void twoHundredPercentAdmitsAsIfCallsSentHalf(String model, String method) {
        assertThat(TestLinks.limit(link(model.formatted(400), "overbook: 200%, method: " + method), 0))
                .isPositive()
                .isEqualTo(TestLinks.limit(link(model.formatted(200), "method: " + method), 0));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"auto", "auto, contracts: cautious", "peak", "sustained, margin: 0.1", "equivalent-capacity"})
    void aDescriptorGetsTheAnswersOfItsContract(String method) {
        String contract = "contract, pcr: 300 cells/s, scr: 70 cells/s, mbs: 11 cells";
        Tables tables =
                Precompute.build(TestLinks.alone(link(contract, "overbook: 170%, method: " + method)), Progress.SILENT);
        Descriptor descriptor = new Descriptor();
        descriptor.vbr(false, 300, 70, 11);
        List<Offer> offers = List.of(new Offer("a", null), new Offer("signalled", descriptor));
        int ofClass = CallLimit.beside(tables, "link", offers, new int[2], 0).orElseThrow();

        assertThat(CallLimit.beside(tables, "link", offers, new int[2], 1)).hasValue(ofClass);
        assertThat(CallLimit.beside(tables, "link", offers, new int[] {5, 0}, 1))
                .hasValue(ofClass - 5);
        assertThat(ofClass).isGreaterThan(3 * TestLinks.limit(link(contract, "method: " + method), 0) / 2);
    }

    @Test
    void theLoadOfClassesAndDescriptorsIsWhatTheyAreBelievedToSend() {
        Engine engine = new Engine(
                Precompute.build(
                        TestLinks.alone(link("constant, peak: 1000 cells/s", "overbook: 200%, method: peak")),
                        Progress.SILENT),
                2);
        CallPath signalled = CallPath.of(0, CallPath.SIGNALLED);
        signalled.descriptor().cbr(500);
        engine.admit(0, 1, CallPath.of(0, 0));
        engine.admit(0, 2, signalled);

        assertThat(engine.link(0).loadBps()).isEqualTo(750 * 424);
    }

    @Test
    void aClassesOwnFactorReplacesTheLinks() {
        Link link = TestLinks.link(
                "{a: &a {model: constant, peak: 64 kbit/s}, b: *a, c: *a}",
                "{capacity: E1, buffer: 1 ms, clr: 1e-6, method: peak, overbook: 150%,"
                        + " class-policy: {b: {overbook: 100%}, c: {overbook: 300%}}}");

        assertThat(List.of(TestLinks.limit(link, 0), TestLinks.limit(link, 1), TestLinks.limit(link, 2)))
                .containsExactly(45, 30, 90);
    }

    @Test
    void verifySimulatesTheBeliefAndSaysSo() {
        MixReport report = TestLinks.verify(link("constant, peak: 640 kbit/s", "overbook: 200%, method: peak"), 6);

        assertThat(report.verdict()).isEqualTo(Verdict.MET);
        assertThat(report.overbooked()).isTrue();
        assertThat(report.notes()).singleElement().asString().contains("overbooked", "belief");
    }
}
