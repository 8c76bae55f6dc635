package dev.headroom.cli.controller;

import dev.headroom.cli.console.Arguments;
import dev.headroom.cli.console.ExitStatus;
import dev.headroom.cli.console.Output;
import dev.headroom.cli.console.TlsOptions;
import dev.headroom.controller.transport.Access;
import dev.headroom.precompute.input.text.TextFile;
import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.UserText;
import dev.headroom.protocol.client.Endpoint;
import dev.headroom.protocol.client.FaultException;
import dev.headroom.protocol.client.HeadroomClient;
import dev.headroom.protocol.wire.Frames;
import dev.headroom.protocol.wire.TlsFiles;
import java.io.BufferedReader;
import java.io.IOException;
import java.net.SocketAddress;
import java.net.UnixDomainSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
        name = "ctl",
        description = "Send a command to a running controller, or one a line from standard input.",
        footer = {
            "%nCommands:",
            "  admit ID LINKS TRAFFIC        hold ID TIME LINKS TRAFFIC    confirm ID",
            "  modify ID LINKS TRAFFIC       ask LINKS TRAFFIC             release ID",
            "  resync FILE                   status                        calls",
            "%nFor operators:",
            "  calls [all|owner=NAME] [link=NAME]      release ID owner=NAME",
            "  release-all [owner=NAME] [link=NAME]    drain LINK, undrain LINK",
            "  reload TABLES",
            "%nLINKS is LINK[,LINK...]. TRAFFIC is a class, a class for each link, or:",
            "  [cbr] pcr=N [cdvt=TIME]                 (in cells a second, and cells)",
            "  [rt-vbr|nrt-vbr] pcr=N scr=N mbs=N [cdvt=TIME]",
            "  ubr [mcr=N]",
            "  [token-bucket] r=N b=N [p=N] [M=N]      (in bytes a second, and bytes)",
            "M, a capital, is the largest packet.",
            "Add clr=RATIO or delay=TIME to ask for that over the whole path.",
            "%nExample: headroom ctl --port 7931 admit 1 uplink voice",
            "         headroom ctl status --watch"
        })
public final class CtlCommand implements Callable<Integer> {
    @Option(names = "--port", paramLabel = "PORT", description = "The controller's port.")
    private int port = Frames.DEFAULT_PORT;

    @Option(names = "--host", paramLabel = "HOST", description = "Any but a loopback address needs TLS.")
    private String host = Arguments.LOOPBACK;

    @Option(names = "--socket", paramLabel = "PATH", description = "Use this Unix socket in place of the port.")
    private @Nullable Path socket;

    @Mixin
    private TlsOptions tls;

    @Option(
            names = "--owner",
            paramLabel = "NAME",
            description = "Whose calls these are: ctl, or with TLS the certificate's name.")
    private @Nullable String owner;

    @Option(names = "--timeout", paramLabel = "TIME", description = "For each answer.")
    private String timeout = "10s";

    @Option(names = "--watch", description = "With status: show it again and again, until Ctrl-C.")
    private boolean watch;

    @Option(names = "--interval", paramLabel = "TIME", description = "Between two views of --watch.")
    private String interval = "1s";

    @Parameters(
            paramLabel = "COMMAND",
            showDefaultValue = CommandLine.Help.Visibility.NEVER,
            description = "See below.")
    private List<String> words = new ArrayList<>();

    @Mixin
    private Output output;

    @Spec
    private CommandSpec command;

    @Override
    public Integer call() throws IOException {
        Duration pause = Arguments.duration("--interval", interval);
        if (watch && !String.join(" ", words).equalsIgnoreCase("status")) {
            throw new BadInputException(
                    "--watch goes with status alone, as in \"ctl status --watch --interval 5s\", got "
                            + UserText.quote(String.join(" ", words)));
        }
        TlsFiles files = tls.files();
        SocketAddress address = socket == null
                ? Arguments.controller(host, Arguments.port("--port", port, 1), files)
                : UnixDomainSocketAddress.of(socket);
        Endpoint endpoint = new Endpoint(
                address,
                Objects.requireNonNullElse(owner, files == null ? Access.DEFAULT_OPERATOR : ""),
                Arguments.duration("--timeout", timeout),
                files == null ? null : files.clientContext());
        try (HeadroomClient client = Arguments.reaching(endpoint.address(), () -> HeadroomClient.connect(endpoint))) {
            if (client.mustResync()
                    && !String.join(" ", words).toLowerCase(Locale.ROOT).startsWith("resync")) {
                output.progress()
                        .warn(
                                "the controller may have lost changes of this owner; declare its calls with \"resync FILE\", which may be empty");
            }
            CtlSession session = new CtlSession(client, address, output);
            if (watch) {
                session.watch(pause);
                return ExitStatus.DONE;
            }
            return words.isEmpty() ? runLines(session) : run(session, String.join(" ", words), "");
        }
    }

    /** A bad line is reported and the rest still run, so that answers stay in step with lines. */
    private int runLines(CtlSession session) throws IOException {
        BufferedReader lines = TextFile.open(System.in, TextFile.MAX_LINE_CHARS);
        int status = ExitStatus.DONE;
        int number = 0;
        for (String line = lines.readLine(); line != null; line = lines.readLine()) {
            number++;
            if (!line.isBlank() && !line.strip().startsWith("#")) {
                status = Math.max(status, run(session, line, "line " + number + ": "));
            }
        }
        return status;
    }

    private int run(CtlSession session, String line, String place) throws IOException {
        try {
            session.run(line);
            return ExitStatus.DONE;
        } catch (BadInputException | FaultException e) {
            if (e instanceof FaultException fault && fault.isFenced()) {
                throw fault;
            }
            command.commandLine().getErr().println("headroom: " + place + e.getMessage());
            if (output.isJson() || !place.isEmpty()) {
                output.print(Output.object("result", "error", "message", place + e.getMessage()), () -> "error");
            }
            return e instanceof BadInputException ? ExitStatus.BAD_INPUT : ExitStatus.FAILED;
        }
    }
}
