package dev.headroom.harness.report;

import dev.headroom.protocol.UserText;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import org.apache.commons.text.StringEscapeUtils;

/** Draws one SVG chart. Colours come from the page's style, by the name of each series. */
final class Chart {
    private static final int WIDTH = 520;
    private static final int HEIGHT = 290;
    private static final int LEFT = 54;
    private static final int RIGHT = WIDTH - 14;
    private static final int TOP = 24;
    private static final int BOTTOM = HEIGHT - 44;
    private static final int MOST_TICKS = 6;

    /** Half a digit's width in the largest font, to keep the last label inside. */
    private static final double HALF_DIGIT = 5;

    /** A range of values. On a logarithmic axis the ends are powers of ten. */
    record Axis(String title, double least, double most, boolean logarithmic) {
        static Axis upTo(String title, double most) {
            return new Axis(title, 0, most > 0 ? 1.06 * most : 1, false);
        }

        static Axis decades(String title, double least, double most) {
            double from = Math.floor(Math.log10(least));
            return new Axis(
                    title, Math.pow(10, from), Math.pow(10, Math.max(from + 1, Math.ceil(Math.log10(most)))), true);
        }

        double share(double value) {
            double share =
                    logarithmic ? Math.log(value / least) / Math.log(most / least) : (value - least) / (most - least);
            return Math.max(0, Math.min(1, share));
        }

        DoubleStream ticks() {
            if (logarithmic) {
                double ratio = Math.pow(10, Math.ceil(Math.log10(most / least) / MOST_TICKS - 1e-9));
                return DoubleStream.iterate(most, tick -> tick > 0.99 * least, tick -> tick / ratio);
            }
            double rough = (most - least) / MOST_TICKS;
            double decade = Math.pow(10, Math.floor(Math.log10(rough)));
            double step = DoubleStream.of(1, 2, 5, 10)
                    .map(factor -> factor * decade)
                    .filter(size -> size >= rough)
                    .findFirst()
                    .orElse(rough);
            return DoubleStream.iterate(Math.ceil(least / step), tick -> tick * step <= most, tick -> tick + 1)
                    .map(tick -> tick * step);
        }
    }

    /** An entry of the legend. */
    record Key(String series, String label) {}

    private final Axis across;
    private final Axis up;
    private final StringBuilder shapes = new StringBuilder();
    private final List<Key> keys = new ArrayList<>();

    Chart(Axis across, Axis up) {
        this.across = across;
        this.up = up;
        up.ticks().forEach(tick -> {
            add("<path class=\"grid\" d=\"M%d %.1fH%d\"/>", LEFT, y(tick), RIGHT);
            text(
                    LEFT - 6,
                    y(tick) + 4,
                    "end",
                    up.logarithmic && tick < 0.5 ? "1e" + Math.round(Math.log10(tick)) : UserText.number(tick));
        });
        across.ticks().forEach(tick -> {
            String label = UserText.number(tick);
            text(Math.min(x(tick), WIDTH - HALF_DIGIT * label.length()), BOTTOM + 17, "middle", label);
        });
        text((LEFT + RIGHT) / 2.0, HEIGHT - 6, "middle", across.title);
        text(0, 12, "start", up.title);
    }

    Chart key(String series, String label) {
        keys.add(new Key(series, label));
        return this;
    }

    /** Points are pairs of x and y. */
    Chart line(String series, List<double[]> points) {
        return add(
                "<polyline class=\"line %s\" points=\"%s\"/>",
                series,
                points.stream()
                        .map(point -> String.format(Locale.ROOT, "%.1f,%.1f", x(point[0]), y(point[1])))
                        .collect(Collectors.joining(" ")));
    }

    Chart level(String series, double value) {
        return line(series + " dashed", List.of(new double[] {across.least, value}, new double[] {across.most, value}));
    }

    Chart upright(String series, double value) {
        return line(series, List.of(new double[] {value, up.least}, new double[] {value, up.most}));
    }

    Chart dot(String series, double at, double value) {
        return add("<circle class=\"dot %s\" cx=\"%.1f\" cy=\"%.1f\" r=\"3.2\"/>", series, x(at), y(value));
    }

    Chart interval(String series, double at, double low, double high) {
        return add("<path class=\"line %s\" d=\"M%.1f %.1fh8m-4 0V%.1fm-4 0h8\"/>", series, x(at) - 4, y(high), y(low));
    }

    Chart bar(String series, double from, double to, double value) {
        return add(
                "<path class=\"dot %s\" d=\"M%.1f %dV%.1fH%.1fV%dz\"/>",
                series, x(from), BOTTOM, y(value), x(to), BOTTOM);
    }

    List<Key> keys() {
        return keys;
    }

    String svg() {
        return "<svg viewBox=\"0 0 " + WIDTH + " " + HEIGHT + "\" role=\"img\" aria-label=\""
                + StringEscapeUtils.escapeXml10(up.title + " against " + across.title) + "\">" + shapes + "</svg>";
    }

    private double x(double value) {
        return LEFT + (RIGHT - LEFT) * across.share(value);
    }

    private double y(double value) {
        return BOTTOM - (BOTTOM - TOP) * up.share(value);
    }

    private void text(double x, double y, String anchor, String text) {
        add(
                "<text x=\"%.1f\" y=\"%.1f\" text-anchor=\"%s\">%s</text>",
                x, y, anchor, StringEscapeUtils.escapeXml10(text));
    }

    @SuppressWarnings("AnnotateFormatMethod") // Its annotation would be a dependency for this alone.
    private Chart add(String format, Object... values) {
        shapes.append(String.format(Locale.ROOT, format, values));
        return this;
    }
}
