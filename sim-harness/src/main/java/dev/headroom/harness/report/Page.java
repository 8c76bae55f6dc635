package dev.headroom.harness.report;

import com.github.mustachejava.DefaultMustacheFactory;
import dev.headroom.protocol.AtomicFiles;
import dev.headroom.protocol.BadInputException;
import java.io.IOException;
import java.io.StringWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;

/** One HTML file that needs no network. The template, and the charts, escape every name. */
record Page(String style, String headline, String summary, List<Panel> panels) {
    private static final String TEMPLATE = "dev/headroom/harness/report/report.mustache";
    private static final Pattern EXPONENT = Pattern.compile("\\b\\d[\\d.]{0,20}[eE]-\\d{1,3}\\b");

    /** {@code origin} completes "Made by Headroom". */
    void write(Path file, String origin, String command) {
        StringWriter html = new StringWriter();
        new DefaultMustacheFactory()
                .compile(TEMPLATE)
                .execute(
                        html,
                        Map.of(
                                "style",
                                style,
                                "headline",
                                headline,
                                "summary",
                                summary,
                                "origin",
                                origin,
                                "command",
                                command,
                                "unbroken",
                                (UnaryOperator<String>) Page::unbroken,
                                "panels",
                                panels.stream().map(Panel::model).toList()));
        try {
            AtomicFiles.write(file, html.toString().getBytes(StandardCharsets.UTF_8));
        } catch (IOException e) {
            throw BadInputException.cannot("write the report", file, e);
        }
    }

    /** Of escaped text. A browser would break a line after the minus sign of "1e-7". */
    private static String unbroken(String text) {
        return EXPONENT.matcher(text).replaceAll("<span class=\"number\">$0</span>");
    }
}
