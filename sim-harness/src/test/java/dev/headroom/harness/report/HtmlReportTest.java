package dev.headroom.harness.report;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headroom.harness.TestLinks;
import dev.headroom.harness.estimate.Estimate;
import dev.headroom.harness.estimate.Verdict;
import dev.headroom.precompute.config.Link;
import dev.headroom.precompute.config.Method;
import dev.headroom.precompute.traffic.Constant;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class HtmlReportTest {
    @Test
    void namesStayTextAndNothingIsFetched(@TempDir Path folder) throws IOException {
        Link link = TestLinks.link(2, 1, 1e-6, new Method.Peak(), new Constant(1));
        MethodResult result =
                new MethodResult("peak", 2, 10, 9, 0.5, new Estimate("clr", 0, 0, 0, 1e-6, Verdict.MET), Verdict.MET);
        HtmlReport.write(folder.resolve("report.html"), "<script>x</script>", link, List.of(result), "headroom demo");

        assertThat(Files.readString(folder.resolve("report.html")))
                .contains("&lt;script&gt;", "admitted 9 of 10")
                .doesNotContain("<script", "http");
    }
}
