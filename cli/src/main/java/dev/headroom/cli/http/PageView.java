package dev.headroom.cli.http;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import dev.headroom.controller.metrics.LinkReading;
import dev.headroom.controller.metrics.LiveView;
import dev.headroom.controller.metrics.Refusals;
import dev.headroom.controller.service.LinkCondition;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.client.ClusterStatus;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.util.HexFormat;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.zip.GZIPOutputStream;

/** The controller at one moment, as the live page reads it. It is compressed as it is written, which keeps it small in the heap too. */
final class PageView {
    private static final JsonFactory JSON = new JsonFactory();
    private static final long LEAST_PAUSE_MILLIS = 1000;

    /** A view that is slow to make lasts longer, so that viewers take about a fifth of a core at most. */
    private static final int PAUSE_OVER_WORK = 4;

    private final byte[] gzippedJson;
    private final long expiryNanos;

    PageView(LiveView controller) {
        ThreadMXBean threads = ManagementFactory.getThreadMXBean();
        long startNanos = threads.getCurrentThreadCpuTime();
        long pauseMillis;
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (JsonGenerator json = JSON.createGenerator(new GZIPOutputStream(bytes))) {
            json.writeStartObject();
            write(json, controller.read());
            long workMillis = TimeUnit.NANOSECONDS.toMillis(threads.getCurrentThreadCpuTime() - startNanos);
            pauseMillis = Math.max(LEAST_PAUSE_MILLIS, PAUSE_OVER_WORK * workMillis);
            json.writeNumberField("pause_ms", pauseMillis);
            json.writeEndObject();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        gzippedJson = bytes.toByteArray();
        expiryNanos = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(pauseMillis);
    }

    byte[] gzippedJson() {
        return gzippedJson;
    }

    boolean hasExpired() {
        return System.nanoTime() - expiryNanos >= 0;
    }

    private static void write(JsonGenerator json, LiveView.Reading reading) throws IOException {
        json.writeArrayFieldStart("links");
        for (LinkReading link : reading.links()) {
            writeLink(json, link, reading.refusals().byLink().getOrDefault(link.id(), Map.of()));
        }
        json.writeEndArray();
        json.writeNumberField("link_count", reading.tables().tables().links().size());
        json.writeStringField(
                "tables", HexFormat.of().toHexDigits(reading.tables().fingerprint()));
        json.writeStringField("tables_file", reading.tables().file());
        json.writeNumberField("calls", reading.calls());
        json.writeNumberField("held_calls", reading.heldCalls());
        json.writeNumberField("max_calls", reading.maxCalls());
        json.writeBooleanField("disk_full", reading.diskFull());
        json.writeNumberField("silent_s", reading.silentSeconds());
        writeRefusals(json, reading.refusals());
        if (reading.cluster().isPresent()) {
            writeCluster(json, reading.cluster().get());
        }
    }

    private static void writeLink(JsonGenerator json, LinkReading link, Map<Outcome, Long> refused) throws IOException {
        LinkCondition condition = link.condition();
        json.writeStartObject();
        json.writeStringField("name", link.name());
        json.writeNumberField("configured_bps", condition.configuredBps());
        writeUnlessZero(json, "reduced_bps", condition.configuredBps() - condition.capacityBps());
        writeUnlessZero(json, "load_bps", Math.round(link.loadBps()));
        writeUnlessZero(json, "measured_bps", condition.measuredBps());
        writeUnlessZero(json, "background_bps", condition.backgroundBps());
        writeUnlessZero(json, "signalled", link.signalledCalls());
        writeUnlessZero(json, "in_grace", condition.displacedCalls());
        writeUnlessZero(json, "would_refuse", condition.wouldRefuse());
        writeUnlessZero(json, "draining", condition.draining() ? 1 : 0);
        writeUnlessZero(json, "over_limit", link.overLimit() ? 1 : 0);
        writeUnlessZero(json, "overbooked", condition.overbooked() ? 1 : 0);
        writeUnlessZero(json, "not_enforced", condition.enforced() ? 0 : 1);
        json.writeArrayFieldStart("classes");
        for (LinkReading.OfClass ofClass : link.classes()) {
            json.writeStartArray();
            json.writeString(ofClass.name());
            json.writeNumber(ofClass.calls());
            json.writeNumber(ofClass.room());
            json.writeEndArray();
        }
        json.writeEndArray();
        writeCauses(json, refused);
        json.writeEndObject();
    }

    private static void writeRefusals(JsonGenerator json, Refusals refusals) throws IOException {
        json.writeObjectFieldStart("refusals");
        json.writeNumberField("span_s", refusals.span().toSeconds());
        json.writeNumberField("step_s", refusals.step().toSeconds());
        json.writeArrayFieldStart("steps");
        for (long count : refusals.byStep()) {
            json.writeNumber(count);
        }
        json.writeEndArray();
        writeCauses(json, refusals.byCause());
        json.writeEndObject();
    }

    private static void writeCauses(JsonGenerator json, Map<Outcome, Long> refused) throws IOException {
        json.writeArrayFieldStart("refused");
        for (Map.Entry<Outcome, Long> cause : refused.entrySet()) {
            json.writeStartObject();
            json.writeStringField("reason", cause.getKey().label());
            json.writeNumberField("cause", cause.getKey().cause());
            json.writeNumberField("count", cause.getValue());
            json.writeEndObject();
        }
        json.writeEndArray();
    }

    private static void writeCluster(JsonGenerator json, ClusterStatus cluster) throws IOException {
        json.writeObjectFieldStart("cluster");
        json.writeNumberField("member", cluster.member());
        json.writeArrayFieldStart("members");
        for (ClusterStatus.Member member : cluster.members()) {
            json.writeStartObject();
            json.writeStringField("role", member.role().label());
            json.writeNumberField("lag_bytes", member.lagBytes());
            json.writeEndObject();
        }
        json.writeEndArray();
        json.writeEndObject();
    }

    private static void writeUnlessZero(JsonGenerator json, String field, long value) throws IOException {
        if (value != 0) {
            json.writeNumberField(field, value);
        }
    }
}
