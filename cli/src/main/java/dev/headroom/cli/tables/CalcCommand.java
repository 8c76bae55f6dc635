package dev.headroom.cli.tables;

import dev.headroom.cli.console.ExitStatus;
import dev.headroom.cli.console.Output;
import dev.headroom.cli.console.TextTable;
import dev.headroom.precompute.queueing.calc.Model;
import dev.headroom.precompute.queueing.calc.Sweep;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVFormat;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** One subcommand of calc. Its options are the inputs of a {@link Model}. */
@Command
public final class CalcCommand implements Callable<Integer> {
    /** The text form shows this many entries of a list. */
    private static final int SHOWN_ENTRIES = 12;

    private final Model model;

    @Option(
            names = "--sweep",
            paramLabel = "INPUT=VALUES",
            description = "Print CSV for FROM:TO[:STEP] or A,B,C of one input.")
    private @Nullable String sweep;

    @Mixin
    private Output output;

    @Spec
    private CommandSpec command;

    private CalcCommand(Model model) {
        this.model = model;
    }

    /** The calc command, with a subcommand for each model. */
    public static CommandSpec create() {
        CommandSpec calc = CommandSpec.create().name("calc");
        calc.usageMessage()
                .description("Work out the papers' formulas, for dimensioning.")
                .footer(
                        "%nExample: headroom calc fluid --sweep sources=200:400:10 --capacity 50 --buffer 8 --activity 0.111");
        for (Model model : Model.all()) {
            CommandSpec spec = CommandSpec.forAnnotatedObject(new CalcCommand(model));
            spec.usageMessage()
                    .description(model.description())
                    .footer("%nExample: headroom calc " + model.name() + " " + model.example());
            model.inputs()
                    .forEach(input -> spec.addOption(OptionSpec.builder("--" + input.name())
                            .type(String.class)
                            .paramLabel("X")
                            .description(input.description())
                            .build()));
            calc.addSubcommand(model.name(), spec);
        }
        return calc;
    }

    @Override
    public Integer call() {
        Map<String, String> given = new HashMap<>();
        for (Model.Input input : model.inputs()) {
            String value = command.findOption("--" + input.name()).getValue();
            if (value != null) {
                given.put(input.name(), value);
            }
        }
        if (sweep == null) {
            Map<String, Object> results = model.evaluate(given);
            output.print(results, () -> text(results));
        } else {
            List<Map<String, Object>> rows = Sweep.parse(sweep, model).run(model, given, output.progress());
            output.print(Output.object("rows", rows), () -> csv(rows));
        }
        return ExitStatus.DONE;
    }

    private static String text(Map<String, Object> results) {
        TextTable table = new TextTable();
        results.forEach((name, value) -> {
            if (value instanceof double[] list) {
                String shown = Arrays.stream(list)
                        .limit(SHOWN_ENTRIES)
                        .mapToObj(Output::number)
                        .collect(Collectors.joining(" "));
                table.row(
                        name, shown + (list.length > SHOWN_ENTRIES ? " ... (--json has all " + list.length + ")" : ""));
            } else {
                table.row(name, Output.number(((Number) value).doubleValue()));
            }
        });
        return table.toString();
    }

    /** A result that some values do not have leaves its field empty. */
    private static String csv(List<Map<String, Object>> rows) {
        List<String> columns =
                rows.stream().flatMap(row -> row.keySet().stream()).distinct().toList();
        return Stream.concat(
                        Stream.of(columns),
                        rows.stream()
                                .map(row -> columns.stream()
                                        .map(column -> row.getOrDefault(column, ""))
                                        .toList()))
                .map(fields -> CSVFormat.DEFAULT.format(fields.toArray()))
                .collect(Collectors.joining("\n"));
    }
}
