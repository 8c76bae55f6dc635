package dev.headroom.cli.controller;

import dev.headroom.cli.console.Output;
import dev.headroom.cli.console.TerminalProgress;
import dev.headroom.cli.console.TextTable;
import dev.headroom.protocol.UserText;
import dev.headroom.protocol.client.ControllerStatus;
import dev.headroom.protocol.client.HeadroomClient;
import dev.headroom.protocol.client.LinkStatus;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;

/** Shows a controller's status, once or again and again. */
final class StatusView {
    private static final String CLEAR_SCREEN = "\033[H\033[2J";

    private final HeadroomClient client;
    private final Output output;

    StatusView(HeadroomClient client, Output output) {
        this.client = client;
        this.output = output;
    }

    /** {@code heading} goes above the text, unless it is empty. */
    void print(String result, String heading, ControllerStatus status) throws IOException {
        Map<String, LinkStatus> links = client.links();
        List<String> overLimit = links.entrySet().stream()
                .filter(link -> link.getValue().overLimit())
                .map(Map.Entry::getKey)
                .toList();
        output.print(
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
                        "over_limit",
                        overLimit,
                        "links",
                        links),
                () -> (heading.isEmpty() ? "" : heading + "\n") + "tables " + status.tables() + " from "
                        + status.tablesFile() + "\n"
                        + status.calls() + " of at most " + status.maxCalls() + " calls up"
                        + (status.diskFull() ? "; the disk is nearly full, so new ones are refused" : "") + "\n\n"
                        + table(links));
    }

    /** Ends when nothing reads the output any more, or the thread is interrupted. */
    void watch(Duration interval) throws IOException {
        String before = TerminalProgress.isTerminal() ? CLEAR_SCREEN : "\n";
        while (!output.isClosed() && !Thread.currentThread().isInterrupted()) {
            print("status", before + Output.time(System.currentTimeMillis()), client.status());
            LockSupport.parkNanos(interval.toNanos());
        }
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
                    UserText.quantity((double) link.capacityBps(), "bit/s"),
                    UserText.percent((double) link.loadBps() / Math.max(1, link.capacityBps())),
                    first.get(0),
                    first.get(1),
                    first.get(2),
                    state);
            rows.forEach(row -> table.row("", "", "", row.get(0), row.get(1), row.get(2)));
        });
        return table;
    }
}
