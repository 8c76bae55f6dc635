package dev.headroom.harness.report;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headroom.harness.TestLinks;
import dev.headroom.harness.estimate.Effort;
import dev.headroom.harness.verify.MixReport;
import dev.headroom.precompute.input.config.Configuration;
import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.input.config.Method;
import dev.headroom.precompute.traffic.Constant;
import dev.headroom.precompute.traffic.OnOff;
import dev.headroom.precompute.traffic.TrafficClass;
import dev.headroom.protocol.Limits;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class HtmlReportTest {
    @Test
    void theVerdictComesFirstNamesStayTextAndNothingIsFetched(@TempDir Path folder) throws IOException {
        List<TrafficClass> classes = List.of(
                new TrafficClass("<script>a</script>", new OnOff(1e6, 1, 3)),
                new TrafficClass("\"><img/src>", new Constant(1e6)));
        Link link = new Link(5e6, 1e6, 1e-6, Limits.MAX_CALLS, new Method.Peak(), classes);
        Effort effort = TestLinks.effort(7, 10);
        MixReport probe = MixReport.simulate("<b>", link, new int[] {12, 1}, effort);
        new HtmlReport(folder.resolve("report.html"), "headroom verify '<u>'", effort)
                .ofProbes(new Configuration(classes, Map.of("<b>", link)), List.of(probe));

        assertThat(Files.readString(folder.resolve("report.html")))
                .containsSubsequence(
                        "<h1>The loss target is missed",
                        "Loss against calls",
                        "calls of &lt;script&gt;",
                        "Admissible region",
                        "seed 7")
                .doesNotContain("<script", "<img", "<b>", "<u>", "http", "NaN");
    }

    @Test
    void noLineBreaksInsideANumberAndEachFieldCarriesItsColumnForAPhone(@TempDir Path folder) throws IOException {
        Panel table = Panel.of("Mixes", "Near 2.5e-10.", List.of("Target"), List.of(List.of("1e-9")));
        new Page("met", "Met", "A target of 1e-7.", List.of(table)).write(folder.resolve("r.html"), "", "--clr 1e-6");

        assertThat(Files.readString(folder.resolve("r.html")))
                .containsSubsequence(
                        ".number { white-space: nowrap; }",
                        "of <span class=\"number\">1e-7</span>.",
                        "data-column=\"Target\"><span><span class=\"number\">1e-9</span>",
                        "<span class=\"number\">2.5e-10</span>",
                        "<span class=\"number\">1e-6</span>");
    }
}
