package dev.headroom.harness.report;

import com.github.mustachejava.DefaultMustacheFactory;
import dev.headroom.precompute.config.Link;
import dev.headroom.protocol.AtomicFiles;
import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.UserText;
import java.io.IOException;
import java.io.StringWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Writes one HTML file that needs no network. The template escapes every value. */
public final class HtmlReport {
    private static final String TEMPLATE = "dev/headroom/harness/report/report.mustache";

    private HtmlReport() {}

    /** Compares methods on one link; the first is the one that the headline is about. */
    public static void write(Path file, String linkName, Link link, List<MethodResult> results, String command) {
        MethodResult headline = results.get(0);
        int widest =
                Math.max(1, results.stream().mapToInt(MethodResult::limit).max().orElseThrow());
        Map<String, Object> page = Map.of(
                "link", linkName,
                "capacity", UserText.quantity(link.capacityBps(), "bit/s"),
                "buffer", UserText.quantity(link.bufferBits(), "bit"),
                "target", UserText.number(link.clr()),
                "classes",
                        link.classes().stream()
                                .map(entry -> Map.of(
                                        "name",
                                        entry.name(),
                                        "description",
                                        entry.traffic().describe()))
                                .toList(),
                "headline", row(headline, widest),
                "methods", results.stream().map(result -> row(result, widest)).toList(),
                "command", command);
        StringWriter html = new StringWriter();
        new DefaultMustacheFactory().compile(TEMPLATE).execute(html, page);
        try {
            AtomicFiles.write(file, html.toString().getBytes(StandardCharsets.UTF_8));
        } catch (IOException e) {
            throw BadInputException.cannot("write the report", file, e);
        }
    }

    private static Map<String, Object> row(MethodResult result, int widest) {
        return Map.of(
                "method", result.method(),
                "limit", result.limit(),
                "bar", 100L * result.limit() / widest,
                "offered", String.format(Locale.ROOT, "%,d", result.offered()),
                "admitted", String.format(Locale.ROOT, "%,d", result.admitted()),
                "utilisation", Math.round(100 * result.utilisation()),
                "loss", result.fullest().interval().describe(),
                "verdict", result.verdict().toString());
    }
}
