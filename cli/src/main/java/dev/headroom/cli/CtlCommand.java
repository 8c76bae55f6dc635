package dev.headroom.cli;

import dev.headroom.precompute.text.TextFile;
import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.client.HeadroomClient;
import dev.headroom.protocol.wire.Frames;
import java.io.BufferedReader;
import java.io.IOException;
import java.net.ConnectException;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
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
            "  admit ID LINK[,LINK...] CLASS|DESCRIPTOR",
            "  ask LINK[,LINK...] CLASS|DESCRIPTOR",
            "  release ID",
            "  status",
            "  calls",
            "%nDescriptors, in cells and cells a second:",
            "  [cbr] pcr=N [cdvt=TIME]",
            "  [rt-vbr|nrt-vbr] pcr=N scr=N mbs=N [cdvt=TIME]",
            "  ubr [mcr=N]",
            "  [token-bucket] r=N b=N [p=N]   (in bytes and bytes a second)",
            "Add clr=RATIO or delay=TIME to ask for that over the whole path.",
            "%nExample: headroom ctl --port 7931 admit 1 uplink voice"
        })
final class CtlCommand implements Callable<Integer> {
    @Option(names = "--port", paramLabel = "PORT", description = "The controller's port.")
    private int port = Frames.DEFAULT_PORT;

    @Option(names = "--owner", paramLabel = "NAME", description = "Whose calls these are.")
    private String owner = "ctl";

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
        InetSocketAddress server = Arguments.loopback("--port", port);
        try (HeadroomClient client = HeadroomClient.connect(server, owner)) {
            CtlSession session = new CtlSession(client, output);
            if (words.isEmpty()) {
                return runLines(session);
            }
            session.run(String.join(" ", words));
            return Headroom.DONE;
        } catch (ConnectException e) {
            throw Arguments.unreachable(server, e);
        }
    }

    /** A bad line is reported and the rest still run, so that answers stay in step with lines. */
    private int runLines(CtlSession session) throws IOException {
        BufferedReader lines = TextFile.open(System.in, TextFile.MAX_LINE_CHARS);
        int status = Headroom.DONE;
        int number = 0;
        for (String line = lines.readLine(); line != null; line = lines.readLine()) {
            number++;
            try {
                if (!line.isBlank() && !line.strip().startsWith("#")) {
                    session.run(line);
                }
            } catch (BadInputException e) {
                String message = "line " + number + ": " + e.getMessage();
                command.commandLine().getErr().println("headroom: " + message);
                output.print(Output.object("result", "error", "message", message), () -> "error");
                status = Headroom.BAD_INPUT;
            }
        }
        return status;
    }
}
