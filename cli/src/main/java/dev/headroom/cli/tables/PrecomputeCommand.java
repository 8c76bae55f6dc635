package dev.headroom.cli.tables;

import dev.headroom.cli.console.ExitStatus;
import dev.headroom.cli.console.Output;
import dev.headroom.precompute.input.config.Configuration;
import dev.headroom.precompute.tables.Precompute;
import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.table.TableFile;
import dev.headroom.protocol.table.Tables;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "precompute",
        description = "Build the table file for a configuration.",
        footer = "%nExample: headroom precompute switch.yaml -o switch.tables")
public final class PrecomputeCommand implements Callable<Integer> {
    @Parameters(paramLabel = "CONFIG", description = "The configuration, in YAML or JSON.")
    private Path config;

    @Option(
            names = {"-o", "--output"},
            required = true,
            paramLabel = "TABLES",
            description = "The file to write.")
    private Path file;

    @Mixin
    private Output output;

    @Override
    public Integer call() throws IOException {
        Configuration configuration = Configuration.read(config, output.progress());
        if (Files.exists(file) && Files.isSameFile(config, file)) {
            throw new BadInputException(
                    "-o names the configuration itself; choose another file, such as switch.tables");
        }
        Tables tables = Precompute.build(configuration, output.progress());
        TableFile.write(tables, file);
        String fingerprint = HexFormat.of().toHexDigits(TableFile.fingerprint(tables));
        output.print(
                Output.object(
                        "file",
                        file.toString(),
                        "fingerprint",
                        fingerprint,
                        "links",
                        tables.links().size(),
                        "tables",
                        tables.tables().size()),
                () -> "wrote " + file + " (links " + tables.links().size() + ", tables "
                        + tables.tables().size() + ", fingerprint " + fingerprint + ")");
        return ExitStatus.DONE;
    }
}
