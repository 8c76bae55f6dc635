package dev.headroom.cli.controller;

import dev.headroom.cli.console.CallText;
import dev.headroom.cli.console.ExitStatus;
import dev.headroom.cli.console.Output;
import dev.headroom.controller.change.Change;
import dev.headroom.controller.engine.Engine;
import dev.headroom.controller.journal.JournalReader;
import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.client.CallSpec;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "journal",
        description = "Print a controller's history, a line for each event, refusals included.",
        footer = "%nExample: headroom journal state --id 42")
public final class JournalCommand implements Callable<Integer> {
    @Parameters(paramLabel = "DIR", arity = "0..1", description = "The data folder; its controller may be running.")
    private @Nullable Path folder;

    @Option(names = "--data", paramLabel = "DIR", description = "The same, as serve takes it.")
    private @Nullable Path data;

    @Option(names = "--owner", paramLabel = "NAME", description = "Only this owner's calls.")
    private @Nullable String owner;

    @Option(names = "--id", paramLabel = "ID", description = "Only calls with this id.")
    private @Nullable String id;

    @Mixin
    private Output output;

    /** The last value of each standing fact. Every snapshot repeats them, which is no event. */
    private final Map<String, Object> facts = new HashMap<>();

    @Override
    public Integer call() {
        Path chosen = folder == null ? data : folder;
        if (chosen == null) {
            throw new BadInputException("name the data folder, as in \"headroom journal state\"");
        }
        OptionalLong callId = id == null ? OptionalLong.empty() : OptionalLong.of(CallText.id(id));
        List<String> notes = JournalReader.readHistory(chosen, entry -> {
                    if (entry.kind().isAboutACall()) {
                        if (entry.kind() != Change.Kind.RESTATED
                                && callId.orElse(entry.callId()) == entry.callId()
                                && (owner == null || owner.equals(entry.owner().name()))) {
                            printCall(entry);
                        }
                    } else if (owner == null && id == null) {
                        printOther(entry);
                    }
                })
                .notes();
        notes.forEach(output.progress()::warn);
        return notes.isEmpty() ? ExitStatus.DONE : ExitStatus.FAILED;
    }

    private void printCall(Change entry) {
        Map<String, Object> json =
                Output.object("owner", entry.owner().name(), "id", CallText.unsigned(entry.callId()));
        String text = entry.owner().name() + " " + CallText.unsigned(entry.callId());
        if (entry.kind().hasPath()) {
            CallSpec call = CallSpec.of(entry.path(), entry.directory());
            json.putAll(Output.object("links", CallText.links(call), "classes", CallText.classes(call)));
            text += " " + CallText.format(call);
            if (entry.outcome().isRefusal()) {
                String link = entry.link() < entry.directory().links().size()
                        ? entry.directory().links().get(entry.link())
                        : null;
                json.putAll(Output.object(
                        "cause",
                        entry.outcome().cause(),
                        "reason",
                        entry.outcome().label(),
                        "link",
                        link));
                text += ": " + entry.outcome().label() + (link == null ? "" : " at " + link) + " (cause "
                        + entry.outcome().cause() + ")";
            } else if (entry.heldUntil() != Engine.NEVER) {
                String until = Output.time(entry.heldUntil() + entry.node().wallOffsetMillis());
                json.put("held_until", until);
                text += ", held until " + until;
            }
        }
        print(entry, entry.kind().label(), json, text);
    }

    private void printOther(Change entry) {
        switch (entry.kind()) {
            case TABLES -> {
                String tables = HexFormat.of().toHexDigits(entry.tables());
                if (!tables.equals(facts.put("tables", tables))) {
                    print(entry, "tables", Output.object("tables", tables), tables);
                }
            }
            case OWNER -> {
                Long fence = entry.owner().fence();
                Object before = facts.put("owner " + entry.owner().serial(), fence);
                if (before != null && !before.equals(fence)) {
                    print(
                            entry,
                            "resync",
                            Output.object("owner", entry.owner().name()),
                            entry.owner().name());
                }
            }
            case DRAINED, UNDRAINED -> {
                // Its name may have been in a damaged batch.
                List<String> links = entry.directory().links();
                String link = entry.link() < links.size() ? links.get(entry.link()) : "#" + entry.link();
                if (!entry.kind().equals(facts.put("link " + link, entry.kind()))) {
                    print(entry, entry.kind().label(), Output.object("link", link), link);
                }
            }
            case LOSS -> {
                if (!Objects.equals(entry.losses(), facts.put("losses", entry.losses()))) {
                    print(entry, "loss", Map.of(), "");
                }
            }
            case STOPPED -> print(entry, "stopped", Map.of(), "");
            default -> {}
        }
    }

    private void print(Change entry, String event, Map<String, Object> details, String text) {
        Map<String, Object> json = Output.object("time", Output.time(entry.millis()), "event", event);
        json.putAll(details);
        output.print(json, () -> (Output.time(entry.millis()) + " " + event + " " + text).strip());
    }
}
