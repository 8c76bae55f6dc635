package dev.headroom.controller.metrics;

import dev.headroom.controller.journal.Generation;
import dev.headroom.controller.service.CallCommand;
import dev.headroom.controller.service.TableSet;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.Reason;
import dev.headroom.protocol.UserText;
import dev.headroom.protocol.client.ClusterStatus;
import dev.headroom.protocol.table.Tables;
import io.prometheus.metrics.expositionformats.PrometheusTextFormatWriter;
import io.prometheus.metrics.model.snapshots.ClassicHistogramBuckets;
import io.prometheus.metrics.model.snapshots.CounterSnapshot;
import io.prometheus.metrics.model.snapshots.GaugeSnapshot;
import io.prometheus.metrics.model.snapshots.HistogramSnapshot;
import io.prometheus.metrics.model.snapshots.InfoSnapshot;
import io.prometheus.metrics.model.snapshots.Labels;
import io.prometheus.metrics.model.snapshots.MetricSnapshot;
import io.prometheus.metrics.model.snapshots.MetricSnapshots;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;

/** Writes a controller's metrics in Prometheus's text format. For one thread, which is not the decision thread. */
final class MetricsPage {
    private static final double NANOS_PER_SECOND = 1e9;

    private final MetricsSource controller;
    private final LinkCopies copies;
    private final Counters counters;

    MetricsPage(MetricsSource controller) {
        this.controller = controller;
        copies = new LinkCopies(controller);
        counters = controller.counters();
    }

    byte[] render() throws IOException {
        LinkCopies.Readings readings = copies.read();
        Counters.InForce inForce = readings.inForce();
        Map<Labels, LinkReading> links = new LinkedHashMap<>();
        readings.links().forEach(link -> links.put(Labels.of("link", link.name()), link));
        List<MetricSnapshot> metrics = new ArrayList<>(controller(inForce.tables()));
        metrics.add(refusals(inForce));
        metrics.addAll(links(links));
        controller.cluster().get().ifPresent(status -> metrics.addAll(cluster(status)));
        metrics.addAll(List.of(decisions(), endings(), latency()));
        ByteArrayOutputStream page = new ByteArrayOutputStream();
        PrometheusTextFormatWriter.create().write(page, new MetricSnapshots(metrics));
        return page.toByteArray();
    }

    private List<MetricSnapshot> controller(TableSet inForce) throws IOException {
        Labels tables = Labels.of(
                "fingerprint",
                HexFormat.of().toHexDigits(inForce.fingerprint()),
                "file",
                UserText.plain(inForce.file()));
        return List.of(
                gauge("calls", "Live calls, held ones included.", counters.calls),
                gauge("held_calls", "Calls that expire unless confirmed.", counters.heldCalls),
                gauge("notices", "Notices that their owners have not acknowledged.", counters.notices),
                gauge("max_calls", "The size of the call table.", counters.maxCalls),
                gauge(
                        "connections",
                        "Clients that are connected.",
                        controller.connections().getAsInt()),
                gauge(
                        "decision_thread_silent_seconds",
                        "How long ago the decision thread last showed life.",
                        counters.silentSeconds()),
                gauge("disk_full", "1 while new calls are refused for want of disk.", counters.diskFull ? 1 : 0),
                gauge("disk_free_bytes", "Free space on the journal's disk.", (double)
                        controller.dataFolder().toFile().getUsableSpace()),
                gauge(
                        "journal_bytes",
                        "The size of the journal's files.",
                        Generation.list(controller.dataFolder()).stream()
                                .mapToDouble(Generation::bytes)
                                .sum()),
                InfoSnapshot.builder()
                        .name("headroom_tables")
                        .help("The tables in force.")
                        .dataPoint(new InfoSnapshot.InfoDataPointSnapshot(tables))
                        .build());
    }

    private static List<MetricSnapshot> cluster(ClusterStatus status) {
        GaugeSnapshot.Builder roles = gauge("cluster_role", "1 for the role that a member has, as this one sees it.");
        GaugeSnapshot.Builder lags =
                gauge("cluster_lag_bytes", "How much of the cluster's log a member has yet to carry out.");
        for (int number = 0; number < status.members().size(); number++) {
            ClusterStatus.Member member = status.members().get(number);
            Labels labels = Labels.of("member", Integer.toString(number));
            roles.dataPoint(point(labels.add("role", member.role().label()), 1));
            lags.dataPoint(point(labels, (double) member.lagBytes()));
        }
        return List.of(
                gauge("cluster_member", "This member's number.", status.member()),
                gauge(
                        "cluster_leader",
                        "The leader's number, or -1 while there is none.",
                        status.leader().orElse(-1)),
                roles.build(),
                lags.build());
    }

    private MetricSnapshot refusals(Counters.InForce inForce) {
        CounterSnapshot.Builder refusals = counter("link_refusals", "Requests that a link refused, asks aside.");
        for (Tables.LinkEntry link : inForce.tables().tables().links()) {
            refusals.dataPoint(count(
                    Labels.of("link", link.name()),
                    counters.refusals(inForce.directory().linkId(link.name()))));
        }
        return refusals.build();
    }

    private static List<MetricSnapshot> links(Map<Labels, LinkReading> links) {
        GaugeSnapshot.Builder calls = gauge("link_calls", "Calls of a class on a link.");
        GaugeSnapshot.Builder room = gauge("link_room_calls", "How many more calls of a class a link would admit.");
        CounterSnapshot.Builder waived =
                counter("link_would_refuse", "Calls that a link has let in because it is not enforced.");
        links.forEach((ofLink, link) -> {
            for (LinkReading.OfClass ofClass : link.classes()) {
                Labels labels = ofLink.add("class", ofClass.name());
                calls.dataPoint(point(labels, ofClass.calls()));
                room.dataPoint(point(labels, ofClass.room()));
            }
            waived.dataPoint(count(ofLink, link.condition().wouldRefuse()));
        });
        List<MetricSnapshot> metrics = new ArrayList<>(List.of(calls.build(), room.build(), waived.build()));
        metrics.addAll(gauges(links));
        return metrics;
    }

    private static List<MetricSnapshot> gauges(Map<Labels, LinkReading> links) {
        return List.of(
                perLink(
                        "link_signalled_calls",
                        "Calls on a link that came with a descriptor.",
                        links,
                        LinkReading::signalledCalls),
                perLink(
                        "link_load_ratio",
                        "The mean rates of a link's calls, over its capacity.",
                        links,
                        link -> link.loadBps() == 0
                                ? 0
                                : link.loadBps() / (double) link.condition().capacityBps()),
                perLink(
                        "link_capacity_bytes_per_second",
                        "A link's capacity, as an operator has left it.",
                        links,
                        link -> bytes(link.condition().capacityBps())),
                perLink(
                        "link_configured_bytes_per_second",
                        "A link's configured capacity.",
                        links,
                        link -> bytes(link.condition().configuredBps())),
                perLink(
                        "link_measured_bytes_per_second",
                        "The latest report of a link's mean rate, unless it is stale.",
                        links,
                        link -> bytes(link.condition().measuredBps())),
                perLink(
                        "link_background_bytes_per_second",
                        "Measured traffic that no call accounts for.",
                        links,
                        link -> bytes(link.condition().backgroundBps())),
                perLink(
                        "link_displaced_calls",
                        "Calls in their grace; the target is not promised meanwhile.",
                        links,
                        link -> link.condition().displacedCalls()),
                perLink(
                        "link_overbooked",
                        "1 if a link's target rests on calls sending less than they declare.",
                        links,
                        link -> link.condition().overbooked() ? 1 : 0),
                perLink(
                        "link_enforced",
                        "0 if a link admits every call.",
                        links,
                        link -> link.condition().enforced() ? 1 : 0),
                perLink(
                        "link_draining",
                        "1 while an operator drains a link.",
                        links,
                        link -> link.condition().draining() ? 1 : 0),
                perLink(
                        "link_over_limit",
                        "1 while a link has more calls than it would admit.",
                        links,
                        link -> link.overLimit() ? 1 : 0));
    }

    private MetricSnapshot decisions() {
        CounterSnapshot.Builder decisions = counter("decisions", "Answers by request, result and Q.2931 cause.");
        for (CallCommand kind : CallCommand.values()) {
            for (Outcome outcome : Outcome.values()) {
                long count = counters.decisions(kind, outcome);
                // An alert misses the first step of a series that does not start at 0.
                boolean expected = kind == CallCommand.ADMIT && (outcome == Outcome.ADMITTED || outcome.isRefusal());
                if (count > 0 || expected) {
                    Labels labels = Labels.of(
                            "request",
                            kind.name().toLowerCase(Locale.ROOT),
                            "result",
                            outcome.isRefusal() ? "refused" : outcome.label());
                    decisions.dataPoint(count(
                            outcome.isRefusal()
                                    ? labels.add("reason", outcome.label())
                                            .add("cause", String.valueOf(outcome.cause()))
                                    : labels,
                            count));
                }
            }
        }
        return decisions.build();
    }

    private MetricSnapshot endings() {
        CounterSnapshot.Builder endings = counter("calls_ended", "Calls that ended without their owner's asking.");
        for (Reason reason : Reason.values()) {
            endings.dataPoint(count(Labels.of("reason", reason.label()), counters.endings(reason)));
        }
        return endings.build();
    }

    private static double bytes(long bits) {
        return (double) bits / Byte.SIZE;
    }

    private MetricSnapshot latency() {
        double[] bounds = DoubleStream.concat(
                        Arrays.stream(Counters.BUCKET_NANOS).mapToDouble(nanos -> (double) nanos / NANOS_PER_SECOND),
                        DoubleStream.of(Double.POSITIVE_INFINITY))
                .toArray();
        return HistogramSnapshot.builder()
                .name("headroom_request_duration_seconds")
                .help("From taking up a request to having journalled it and written its reply.")
                .dataPoint(HistogramSnapshot.HistogramDataPointSnapshot.builder()
                        .classicHistogramBuckets(ClassicHistogramBuckets.of(bounds, counters.latencies()))
                        .sum(counters.latencySeconds)
                        .build())
                .build();
    }

    private static MetricSnapshot perLink(
            String name, String help, Map<Labels, LinkReading> links, ToDoubleFunction<LinkReading> value) {
        GaugeSnapshot.Builder gauge = gauge(name, help);
        links.forEach((labels, link) -> gauge.dataPoint(point(labels, value.applyAsDouble(link))));
        return gauge.build();
    }

    private static MetricSnapshot gauge(String name, String help, double value) {
        return gauge(name, help).dataPoint(point(Labels.EMPTY, value)).build();
    }

    private static GaugeSnapshot.Builder gauge(String name, String help) {
        return GaugeSnapshot.builder().name("headroom_" + name).help(help);
    }

    private static CounterSnapshot.Builder counter(String name, String help) {
        return CounterSnapshot.builder().name("headroom_" + name).help(help);
    }

    private static GaugeSnapshot.GaugeDataPointSnapshot point(Labels labels, double value) {
        return GaugeSnapshot.GaugeDataPointSnapshot.builder()
                .labels(labels)
                .value(value)
                .build();
    }

    private static CounterSnapshot.CounterDataPointSnapshot count(Labels labels, long value) {
        return CounterSnapshot.CounterDataPointSnapshot.builder()
                .labels(labels)
                .value((double) value)
                .build();
    }
}
