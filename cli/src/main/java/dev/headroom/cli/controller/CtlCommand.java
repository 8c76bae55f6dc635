package dev.headroom.cli.controller;

import dev.headroom.cli.console.Addresses;
import dev.headroom.cli.console.Arguments;
import dev.headroom.cli.console.ExitStatus;
import dev.headroom.cli.console.Output;
import dev.headroom.cli.console.TlsOptions;
import dev.headroom.controller.transport.Access;
import dev.headroom.precompute.input.text.TextFile;
import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.client.Endpoint;
import dev.headroom.protocol.client.FaultException;
import dev.headroom.protocol.client.HeadroomClient;
import dev.headroom.protocol.wire.Frames;
import dev.headroom.protocol.wire.TlsFiles;
import java.io.BufferedReader;
import java.io.IOException;
import java.net.SocketAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Stack;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.IParameterPreprocessor;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
        name = "ctl",
        description = "Send a command to a running controller, or one a line from standard input.",
        preprocessor = CtlCommand.NegativeValues.class,
        footer = {
            "%nCommands:",
            "  admit ID LINKS TRAFFIC        hold ID TIME LINKS TRAFFIC    confirm ID",
            "  modify ID LINKS TRAFFIC       ask LINKS TRAFFIC             release ID",
            "  resync FILE                   status                        calls",
            "  renew [ID]                    notices [clear [N]|--watch]",
            "%nFor operators:",
            "  calls [all|owner=NAME] [link=NAME]      release ID owner=NAME",
            "  release-all [owner=NAME] [link=NAME]    drain LINK, undrain LINK",
            "  capacity LINK RATE                      measured LINK RATE",
            "  reload TABLES",
            "%nID is a number, a text with an @, or any text in double quotes.",
            "LINKS is LINK[,LINK...]. TRAFFIC is a class, a class for each link, or:",
            "  [cbr] pcr=N [cdvt=TIME]                 (in cells a second, and cells)",
            "  [rt-vbr|nrt-vbr] pcr=N scr=N mbs=N [cdvt=TIME]",
            "  ubr [mcr=N]",
            "  [token-bucket] r=N b=N [p=N] [M=N]      (in bytes a second, and bytes)",
            "M, a capital, is the largest packet.",
            "Add clr=RATIO or delay=TIME to ask for that over the whole path.",
            "%nAfter a class or a descriptor, also in a resync's FILE:",
            "  priority=N, priority=SETUP/HOLDING      0 is the strongest, 7 the weakest",
            "  lease=TIME                              the call expires unless renewed",
            "renew without an ID renews all of the owner's calls. notices lists the calls",
            "that ended unasked, until notices clear acknowledges them.",
            "RATE is 0 to the configured capacity, as in 5.5Mbit/s or OC-3. capacity sets",
            "what the link has now; measured reports its mean rate from the counters.",
            "%nExample: headroom ctl --port 7931 admit 1 uplink voice",
            "         headroom ctl admit 2 uplink voice priority=0 lease=90s",
            "         headroom ctl capacity uplink 5.5Mbit/s",
            "         headroom ctl --port 7931,7932,7933 status",
            "         headroom ctl --server shm:/run/headroom/headroom.sock status --watch"
        })
public final class CtlCommand implements Callable<Integer> {
    /** What the shell offers. */
    static final class Words implements Iterable<String> {
        @Override
        public Iterator<String> iterator() {
            return Stream.concat(CtlSession.VERBS.stream(), Stream.of("clear", "priority=", "lease="))
                    .iterator();
        }
    }

    /** Keeps a word such as "-5Mbit/s" from being taken for an option, so that its command says what is wrong. */
    static final class NegativeValues implements IParameterPreprocessor {
        @Override
        @SuppressWarnings("JdkObsolete") // picocli's own signature
        public boolean preprocess(
                Stack<String> arguments, CommandSpec spec, @Nullable ArgSpec none, Map<String, Object> info) {
            // The first argument is on top.
            for (int at = 0; at < arguments.size() - 1; at++) {
                OptionSpec before = spec.optionsMap().get(arguments.get(at + 1));
                if (arguments.get(at).matches("-[\\d.].*")
                        && (before == null || before.arity().max() == 0)) {
                    arguments.set(at, " " + arguments.get(at));
                }
            }
            return false;
        }
    }

    @Option(names = "--server", paramLabel = "ADDRESS", description = "The controller's " + Addresses.FORMS + ".")
    private @Nullable String server;

    @Option(
            names = "--port",
            paramLabel = "PORT",
            split = ",",
            defaultValue = "" + Frames.DEFAULT_PORT,
            description = "The controller's port, or those of a cluster's members.")
    private List<Integer> ports;

    @Option(names = "--host", paramLabel = "HOST", description = "Any but a loopback address needs TLS.")
    private String host = Addresses.LOOPBACK;

    @Option(
            names = "--socket",
            paramLabel = "PATH",
            description = "Use this Unix socket in place of the port; shm:PATH uses its shared memory.")
    private @Nullable String socket;

    @Mixin
    private TlsOptions tls;

    @Option(
            names = "--owner",
            paramLabel = "NAME",
            description = "Whose calls these are: ctl, or with TLS the certificate's name.")
    private @Nullable String owner;

    @Option(names = "--timeout", paramLabel = "TIME", description = "For each answer.")
    private String timeout = "10s";

    @Option(
            names = "--watch",
            description = "Until Ctrl-C, show the status again and again, or each notice as it comes.")
    private boolean watch;

    @Option(names = "--interval", paramLabel = "TIME", description = "Between two views of status --watch.")
    private String interval = "1s";

    @Parameters(
            paramLabel = "COMMAND",
            completionCandidates = Words.class,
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
        String line = String.join(" ", words) + (watch ? " " + CtlSession.WATCH : "");
        if (watch) {
            // Before connecting, so that the mistake shows without a controller too.
            CtlSession.watched(line);
        }
        TlsFiles files = tls.files();
        Endpoint endpoint = new Endpoint(
                address(files),
                Objects.requireNonNullElse(owner, files == null ? Access.DEFAULT_OPERATOR : ""),
                Arguments.duration("--timeout", timeout),
                files == null ? null : files.clientContext());
        try (HeadroomClient client = Addresses.reaching(endpoint.address(), () -> HeadroomClient.connect(endpoint))) {
            if (client.mustResync() && !line.matches("(?is)\\s*(resync|notices).*")) {
                output.progress()
                        .warn("the controller may have lost changes of this owner, or has dropped its notices; declare"
                                + " its calls with \"resync FILE\", which may be empty");
            }
            CtlSession session = new CtlSession(client, endpoint, pause, output);
            return words.isEmpty() ? runLines(session) : run(session, line, "");
        }
    }

    private SocketAddress address(@Nullable TlsFiles files) {
        if (server == null) {
            return socket == null
                    ? Addresses.oneOrList(ports.stream()
                            .map(port -> Addresses.tcp(host, Arguments.port("--port", port, 1), files))
                            .toList())
                    : Addresses.socket("--socket", socket);
        }
        for (String option : List.of("--port", "--host", "--socket")) {
            if (command.commandLine().getParseResult().hasMatchedOption(option)) {
                throw new BadInputException("--server and " + option + " both say where the controller is; remove one");
            }
        }
        return Addresses.server("--server", server, files);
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
                output.print(Output.error(place + e.getMessage()), () -> "error");
            }
            return e instanceof BadInputException ? ExitStatus.BAD_INPUT : ExitStatus.FAILED;
        }
    }
}
