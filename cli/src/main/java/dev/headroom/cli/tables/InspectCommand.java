package dev.headroom.cli.tables;

import dev.headroom.cli.console.ExitStatus;
import dev.headroom.cli.console.Output;
import dev.headroom.cli.console.TextTable;
import dev.headroom.controller.engine.Engine;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.table.Detail;
import dev.headroom.protocol.table.LinkTable;
import dev.headroom.protocol.table.OwnerLimits;
import dev.headroom.protocol.table.Rule;
import dev.headroom.protocol.table.TableFile;
import dev.headroom.protocol.table.Tables;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
        name = "inspect",
        description = "Show what is in a table file.",
        footer = "%nExample: headroom inspect switch.tables")
public final class InspectCommand implements Callable<Integer> {
    /** The text form shows this many rows of a sheet, evenly spread. */
    private static final int SHEET_ROWS = 12;

    @Parameters(paramLabel = "TABLES", description = "A file made by precompute.")
    private Path file;

    @Mixin
    private Output output;

    @Override
    public Integer call() {
        Tables tables = TableFile.read(file);
        Engine engine = new Engine(tables, 1);
        String fingerprint = HexFormat.of().toHexDigits(TableFile.fingerprint(tables));
        Map<String, String> classes = new LinkedHashMap<>();
        tables.classes().forEach(entry -> classes.put(entry.name(), entry.description()));
        Map<String, Object> links = new LinkedHashMap<>();
        for (int link = 0; link < tables.links().size(); link++) {
            links.put(tables.links().get(link).name(), json(tables, engine, link));
        }
        Map<String, String> priorities = new LinkedHashMap<>();
        tables.classes().stream()
                .filter(entry -> entry.priority() != null)
                .forEach(entry -> priorities.put(entry.name(), String.valueOf(entry.priority())));
        Map<String, Object> owners = new TreeMap<>();
        tables.owners().named().forEach((name, calls) -> owners.put(name, Output.object("max_calls", calls)));
        output.print(
                Output.object(
                        "version",
                        TableFile.VERSION,
                        "fingerprint",
                        fingerprint,
                        "classes",
                        classes,
                        "priorities",
                        priorities,
                        "max_calls_per_owner",
                        tables.owners().others(),
                        "owners",
                        owners,
                        "links",
                        links),
                () -> "table format " + TableFile.VERSION + ", fingerprint " + fingerprint + "\n\n"
                        + classesAndOwners(tables)
                        + "\n\n"
                        + IntStream.range(0, tables.tables().size())
                                .mapToObj(table -> text(tables, engine, table))
                                .collect(Collectors.joining("\n"))
                                .stripTrailing());
        return ExitStatus.DONE;
    }

    private static Map<String, Object> json(Tables tables, Engine engine, int link) {
        LinkTable table = tables.tableOf(link);
        Map<String, Object> json = Output.object(
                "table",
                tables.links().get(link).table(),
                "method",
                table.method(),
                "capacity_bps",
                table.capacityBps(),
                "max_calls",
                table.maxCalls(),
                "calls_alone",
                callsAlone(tables, engine, link));
        json.putAll(PolicyView.of(tables, table).json());
        for (Detail detail : table.details()) {
            if (detail instanceof Detail.Sheet sheet) {
                json.put(sheet.name(), Output.object("columns", sheet.columns(), "rows", sheet.rows()));
            } else {
                json.put(
                        detail.name(),
                        detail instanceof Detail.Figure figure
                                ? (Object) figure.value()
                                : ((Detail.Text) detail).value());
            }
        }
        return json;
    }

    private static String text(Tables tables, Engine engine, int place) {
        int[] links = IntStream.range(0, tables.links().size())
                .filter(link -> tables.links().get(link).table() == place)
                .toArray();
        if (links.length == 0) {
            return "";
        }
        LinkTable table = tables.tables().get(place);
        TextTable facts = new TextTable()
                .row("method", table.method())
                .row("capacity_bps", Output.number(table.capacityBps()))
                .row("calls_alone", Output.mix(callsAlone(tables, engine, links[0])));
        if (table.maxCalls() < Limits.MAX_CALLS) {
            facts.row("max_calls", table.maxCalls());
        }
        PolicyView.of(tables, table).addTo(facts);
        facts.row("rules", table.rules().stream().map(InspectCommand::shape).collect(Collectors.joining(", or ")));
        StringBuilder sheets = new StringBuilder();
        for (Detail detail : table.details()) {
            if (detail instanceof Detail.Sheet sheet) {
                sheets.append(text(sheet));
            } else {
                facts.row(
                        detail.name(),
                        detail instanceof Detail.Figure figure
                                ? Output.number(figure.value())
                                : ((Detail.Text) detail).value());
            }
        }
        String names = Arrays.stream(links)
                .mapToObj(link -> tables.links().get(link).name())
                .collect(Collectors.joining(", "));
        return "link " + names + "\n" + (facts + "\n" + sheets).indent(2);
    }

    private static String text(Detail.Sheet sheet) {
        int size = sheet.rows().size();
        int shown = Math.min(size, SHEET_ROWS);
        TextTable table = new TextTable().row(sheet.columns().toArray());
        for (long row = 0; row < shown; row++) {
            table.row(Arrays.stream(sheet.rows().get((int) (row * (size - 1) / Math.max(1, shown - 1))))
                    .mapToObj(Output::number)
                    .toArray());
        }
        return sheet.name() + (shown < size ? " (" + shown + " of " + size + " rows; --json has all)" : "") + "\n"
                + table.toString().indent(2);
    }

    private static String shape(Rule rule) {
        if (rule instanceof Rule.Grid grid) {
            int columns = grid.rows().stream()
                    .mapToInt(row -> row.limits().length)
                    .max()
                    .orElseThrow();
            return columns == 1 && grid.rows().size() == 1
                    ? "one sum"
                    : "a grid of " + grid.rows().size() + " by up to " + columns;
        }
        return rule instanceof Rule.Frontier frontier
                ? "a frontier of " + frontier.upLimits().length + " steps"
                : "a count";
    }

    private static Map<String, Integer> callsAlone(Tables tables, Engine engine, int link) {
        Map<String, Integer> calls = new LinkedHashMap<>();
        tables.tableOf(link)
                .classIds()
                .forEach(classId -> calls.put(
                        tables.classes().get(classId).name(),
                        Objects.requireNonNull(engine.link(link)).room(classId)));
        return calls;
    }

    private static TextTable classesAndOwners(Tables tables) {
        TextTable table = new TextTable();
        tables.classes()
                .forEach(entry -> table.row(
                        "class " + entry.name(),
                        entry.description() + (entry.priority() == null ? "" : "; priority " + entry.priority())));
        OwnerLimits owners = tables.owners();
        new TreeMap<>(owners.named())
                .forEach((name, calls) -> table.row("owner " + name, "at most " + calls + " calls"));
        if (owners.others() < Limits.MAX_CALLS) {
            table.row(
                    owners.named().isEmpty() ? "each owner" : "other owners", "at most " + owners.others() + " calls");
        }
        return table;
    }
}
