package dev.headroom.cli.commands;

import com.fasterxml.jackson.databind.node.NullNode;
import dev.headroom.cli.console.CallText;
import dev.headroom.cli.console.Output;
import dev.headroom.cli.console.Result;
import dev.headroom.cli.console.TextTable;
import dev.headroom.protocol.UserText;
import dev.headroom.protocol.client.ClusterStatus;
import dev.headroom.protocol.client.ControllerStatus;
import dev.headroom.protocol.client.LinkStatus;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.StringJoiner;

/** Shows a controller's status, or a link's. */
final class StatusView {
    private StatusView() {}

    static Result of(
            String result, ControllerStatus status, Map<String, LinkStatus> links, Optional<ClusterStatus> cluster) {
        List<String> overLimit = links.entrySet().stream()
                .filter(link -> link.getValue().overLimit())
                .map(Map.Entry::getKey)
                .toList();
        Map<String, Object> linksJson = new LinkedHashMap<>();
        links.forEach((name, link) -> linksJson.put(name, json(link)));
        return new Result(
                Output.object(
                        "result",
                        result,
                        "tables",
                        status.tables(),
                        "tables_file",
                        status.tablesFile(),
                        "calls",
                        status.calls(),
                        "max_calls",
                        status.maxCalls(),
                        "disk_full",
                        status.diskFull(),
                        "cluster",
                        cluster.map(StatusView::json).orElse(null),
                        "over_limit",
                        overLimit,
                        "links",
                        linksJson),
                () -> (result.equals("status") ? "" : result + "\n") + "tables " + status.tables() + " from "
                        + status.tablesFile() + "\n"
                        + status.calls() + " of at most " + status.maxCalls() + " calls up"
                        + (status.diskFull() ? "; the disk is nearly full, so new ones are refused" : "") + "\n"
                        + cluster.map(StatusView::text).orElse("") + "\n"
                        + text(links));
    }

    /** One link, after a command has changed it. */
    static Result of(String result, String name, LinkStatus link) {
        Map<String, Object> json = Output.object("result", result, "link", name);
        json.putAll(json(link));
        return new Result(json, () -> text(Map.of(name, link)));
    }

    private static Map<String, Object> json(ClusterStatus cluster) {
        List<Object> members = new ArrayList<>();
        for (ClusterStatus.Member member : cluster.members()) {
            members.add(Output.object(
                    "member", members.size(), "role", member.role().label(), "lag_bytes", member.lagBytes()));
        }
        return Output.object(
                "member",
                cluster.member(),
                "role",
                cluster.role().label(),
                "leader",
                cluster.leader().isPresent() ? cluster.leader().getAsInt() : NullNode.getInstance(),
                "members",
                members);
    }

    private static String text(ClusterStatus cluster) {
        StringJoiner line =
                new StringJoiner(", ", cluster.leader().isPresent() ? "cluster: " : "cluster, with no leader: ", "\n");
        for (int number = 0; number < cluster.members().size(); number++) {
            ClusterStatus.Member member = cluster.members().get(number);
            line.add("member " + number + " " + member.role().label()
                    + (number == cluster.member() ? " (this one)" : "")
                    + (member.lagBytes() > 0
                            ? " " + UserText.quantity((double) member.lagBytes(), "B") + " behind"
                            : ""));
        }
        return line.toString();
    }

    private static Map<String, Object> json(LinkStatus link) {
        return Output.extended(
                link,
                Output.object(
                        "target_promised",
                        link.enforced() && !link.overLimit() && link.displacedCalls() == 0,
                        "notes",
                        notes(link)));
    }

    private static String text(Map<String, LinkStatus> links) {
        return table(links)
                + Output.notes(links.entrySet().stream()
                        .flatMap(link -> notes(link.getValue()).stream().map(note -> link.getKey() + " " + note))
                        .toList());
    }

    /** What the table has no column for. Each follows the link's name. */
    private static List<String> notes(LinkStatus link) {
        List<String> notes = new ArrayList<>();
        if (link.capacityBps() != link.configuredBps()) {
            notes.add("has " + rate(link.capacityBps()) + " in force, of the " + rate(link.configuredBps())
                    + " configured");
        }
        if (link.measuredBps() > 0 || link.backgroundBps() > 0) {
            notes.add("is measured at " + rate(link.measuredBps()) + ", with "
                    + (link.backgroundBps() == 0 ? "no" : rate(link.backgroundBps()) + " of") + " background traffic");
        }
        if (link.displacedCalls() > 0) {
            notes.add("has " + CallText.count(link.displacedCalls())
                    + " preempted and in grace; the target is not promised meanwhile");
        }
        if (link.overbooked()) {
            notes.add("is overbooked: its target rests on the belief that calls send less than they declare");
        }
        if (!link.enforced()) {
            notes.add("is not enforced, so its target is not promised; it would have refused "
                    + CallText.count(link.wouldRefuse()) + " since the start");
        }
        return notes;
    }

    private static String rate(long bps) {
        return UserText.quantity((double) bps, "bit/s");
    }

    private static TextTable table(Map<String, LinkStatus> links) {
        TextTable table = new TextTable().row("link", "capacity", "load", "class", "calls", "room");
        links.forEach((name, link) -> {
            List<List<Object>> rows = new ArrayList<>();
            link.classes()
                    .forEach((trafficClass, counts) -> rows.add(List.of(trafficClass, counts.calls(), counts.room())));
            if (link.signalledCalls() > 0) {
                rows.add(List.of("(signalled)", link.signalledCalls(), ""));
            }
            String state = (link.draining() ? "draining " : "") + (link.overLimit() ? "over its limit" : "");
            List<Object> first = rows.remove(0);
            table.row(
                    name,
                    rate(link.capacityBps()),
                    link.capacityBps() == 0
                            ? "-"
                            : UserText.percent((double) link.loadBps() / (double) link.capacityBps()),
                    first.get(0),
                    first.get(1),
                    first.get(2),
                    state);
            rows.forEach(row -> table.row("", "", "", row.get(0), row.get(1), row.get(2)));
        });
        return table;
    }
}
