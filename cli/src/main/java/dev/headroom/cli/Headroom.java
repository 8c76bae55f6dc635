package dev.headroom.cli;

import dev.headroom.cli.console.ExitStatus;
import dev.headroom.cli.controller.BenchCommand;
import dev.headroom.cli.controller.CtlCommand;
import dev.headroom.cli.controller.JournalCommand;
import dev.headroom.cli.controller.ServeCommand;
import dev.headroom.cli.controller.SoakCommand;
import dev.headroom.cli.simulation.CompareCommand;
import dev.headroom.cli.simulation.DemoCommand;
import dev.headroom.cli.simulation.ReplayCommand;
import dev.headroom.cli.simulation.SweepCommand;
import dev.headroom.cli.simulation.VerifyCommand;
import dev.headroom.cli.tables.CalcCommand;
import dev.headroom.cli.tables.FitCommand;
import dev.headroom.cli.tables.InspectCommand;
import dev.headroom.cli.tables.LimitCommand;
import dev.headroom.cli.tables.PrecomputeCommand;
import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.UserText;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.HelpCommand;
import picocli.CommandLine.IVersionProvider;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.UnmatchedArgumentException;

/** The entry point, and the one place where errors become messages and exit statuses. */
@Command(
        name = "headroom",
        description = "Admission control for ATM and packet switches.",
        mixinStandardHelpOptions = true,
        scope = ScopeType.INHERIT,
        showDefaultValues = true,
        footer = {"%nExample: headroom demo", "         headroom help serve"},
        versionProvider = Headroom.Version.class)
public final class Headroom {
    private static final List<Class<?>> COMMANDS = List.of(
            DemoCommand.class,
            FitCommand.class,
            PrecomputeCommand.class,
            InspectCommand.class,
            LimitCommand.class,
            ServeCommand.class,
            CtlCommand.class,
            JournalCommand.class,
            VerifyCommand.class,
            ReplayCommand.class,
            CompareCommand.class,
            SweepCommand.class,
            BenchCommand.class,
            SoakCommand.class,
            HelpCommand.class);

    static final class Version implements IVersionProvider {
        @Override
        public String[] getVersion() {
            return new String[] {"headroom " + Headroom.class.getPackage().getImplementationVersion()};
        }
    }

    private Headroom() {}

    public static void main(String[] arguments) {
        System.exit(run(
                new PrintWriter(System.out, true, StandardCharsets.UTF_8),
                new PrintWriter(System.err, true, StandardCharsets.UTF_8),
                arguments));
    }

    static int run(PrintWriter out, PrintWriter err, String... arguments) {
        try {
            return commandsFor(arguments)
                    .setOut(out)
                    .setErr(err)
                    .setExpandAtFiles(false)
                    .setCaseInsensitiveEnumValuesAllowed(true)
                    .setParameterExceptionHandler((problem, given) -> usageError(problem))
                    .setExecutionExceptionHandler((problem, command, parsed) -> failure(problem, err))
                    .execute(arguments);
        } catch (OutOfMemoryError e) {
            err.println("headroom: out of memory; give Java more, as in JAVA_OPTS=-Xmx4g");
            return ExitStatus.FAILED;
        }
    }

    /** Describing a command to picocli is slow, so where the first word names one, the others are left out. */
    static CommandLine commandsFor(String... arguments) {
        CommandLine root = new CommandLine(new Headroom());
        Optional<Class<?>> named = COMMANDS.stream()
                .filter(command -> command != HelpCommand.class
                        && arguments.length > 0
                        && command.getAnnotation(Command.class).name().equals(arguments[0]))
                .findFirst();
        if (named.isPresent()) {
            return root.addSubcommand(named.get());
        }
        COMMANDS.forEach(root::addSubcommand);
        return root.addSubcommand("calc", CalcCommand.create());
    }

    private static int usageError(ParameterException problem) {
        CommandLine command = problem.getCommandLine();
        PrintWriter err = command.getErr();
        err.println("headroom: " + UserText.plain(String.valueOf(problem.getMessage())));
        if (!command.getSubcommands().isEmpty() && !(problem instanceof UnmatchedArgumentException)) {
            command.usage(err);
        } else if (!UnmatchedArgumentException.printSuggestions(problem, err)) {
            err.println("See \"" + command.getCommandSpec().qualifiedName() + " --help\".");
        }
        return ExitStatus.BAD_INPUT;
    }

    private static int failure(Exception problem, PrintWriter err) {
        Throwable cause = problem instanceof UncheckedIOException wrapped ? wrapped.getCause() : problem;
        if (cause instanceof BadInputException || cause instanceof IOException) {
            err.println("headroom: " + Objects.requireNonNullElse(cause.getMessage(), cause.toString()));
            return cause instanceof BadInputException ? ExitStatus.BAD_INPUT : ExitStatus.FAILED;
        }
        err.println("headroom: an internal error; please report it with these lines");
        problem.printStackTrace(err);
        return ExitStatus.FAILED;
    }
}
