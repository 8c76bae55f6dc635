package dev.headroom.cli.controller;

import dev.headroom.cli.console.CallText;
import dev.headroom.cli.console.ExitStatus;
import dev.headroom.cli.console.IdText;
import dev.headroom.cli.console.Output;
import dev.headroom.controller.change.Change;
import dev.headroom.controller.change.Notice;
import dev.headroom.controller.engine.Engine;
import dev.headroom.controller.journal.JournalReader;
import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.CallId;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.RateSetting;
import dev.headroom.protocol.Terms;
import dev.headroom.protocol.client.CallSpec;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Objects;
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

    @Option(names = "--id", paramLabel = "ID", description = "Only calls with this number or text.")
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
        CallId wanted = id == null ? null : IdText.parseLeniently(id);
        List<String> notes = JournalReader.readHistory(chosen, entry -> {
                    if (entry.kind().isAboutACall()) {
                        if (!isRepeat(entry)
                                && (wanted == null || wanted.equals(idOf(entry)))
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

    /** Whether a snapshot has written this about a call. */
    private static boolean isRepeat(Change entry) {
        return entry.kind() == Change.Kind.RESTATED
                || entry.kind() == Change.Kind.RESTATED_NOTICE
                || (entry.kind() == Change.Kind.DISPLACED && entry.notice().number() == 0);
    }

    private static CallId idOf(Change entry) {
        return new CallId(entry.callId(), entry.callText());
    }

    private void printCall(Change entry) {
        Map<String, Object> json = Output.object("owner", entry.owner().name(), "id", IdText.json(idOf(entry)));
        String text = entry.owner().name() + " " + IdText.format(idOf(entry));
        print(
                entry,
                entry.kind().label(),
                json,
                text + (entry.kind().hasPath() ? describePath(entry, json) : describeNotice(entry, json)));
    }

    /** Adds the same to the JSON. */
    private static String describePath(Change entry, Map<String, Object> json) {
        CallSpec call = CallSpec.of(entry.path(), entry.directory());
        Terms terms = entry.path().terms();
        json.putAll(Output.object("links", CallText.links(call), "classes", CallText.classes(call)));
        if (!terms.hasPlainPriority()) {
            json.putAll(Output.object(
                    "setup_priority", terms.setupPriority(), "holding_priority", terms.holdingPriority()));
        }
        if (terms.leaseMillis() > 0) {
            json.put("lease_ms", terms.leaseMillis());
        }
        String text = " " + CallText.format(call) + CallText.terms(call, terms);
        if (entry.outcome().isRefusal()) {
            String link = entry.link() < entry.directory().links().size() ? linkName(entry, entry.link()) : null;
            json.putAll(Output.object(
                    "cause", entry.outcome().cause(), "reason", entry.outcome().label(), "link", link));
            return text + ": " + entry.outcome().label() + (link == null ? "" : " at " + link) + " (cause "
                    + entry.outcome().cause() + ")";
        }
        return text + describeDeadline(entry, entry.heldUntil(), "held", json);
    }

    private static String describeNotice(Change entry, Map<String, Object> json) {
        Notice notice = entry.notice();
        if (notice.number() == 0) {
            return "";
        }
        json.put("notice", notice.number());
        String text = "";
        if (notice.link() != Outcome.NO_LINK) {
            json.put("link", linkName(entry, notice.link()));
            text = " at " + linkName(entry, notice.link());
        }
        return text + describeDeadline(entry, notice.graceUntil(), "stays", json) + ", notice " + notice.number();
    }

    private static String describeDeadline(Change entry, long serviceMillis, String word, Map<String, Object> json) {
        if (serviceMillis == Engine.NEVER) {
            return "";
        }
        String until = Output.time(serviceMillis + entry.node().wallOffsetMillis());
        json.put(word + "_until", until);
        return ", " + word + " until " + until;
    }

    /** Its name may have been in a damaged batch. */
    private static String linkName(Change entry, int link) {
        List<String> links = entry.directory().links();
        return link < links.size() ? links.get(link) : "#" + link;
    }

    private void printRate(Change entry) {
        String link = linkName(entry, entry.link());
        RateSetting rate = entry.rate();
        Long capacity = rate.capacityBps() == RateSetting.CONFIGURED ? null : rate.capacityBps();
        if (!Objects.equals(capacity, facts.put("capacity " + link, capacity))) {
            print(
                    entry,
                    "capacity",
                    Output.object("link", link, "capacity_bps", capacity),
                    link + (capacity == null ? " as configured" : " " + capacity + " bit/s"));
        }
        Long background = rate.backgroundBps();
        if (!background.equals(Objects.requireNonNullElse(facts.put("background " + link, background), 0L))) {
            print(
                    entry,
                    "background",
                    Output.object("link", link, "background_bps", background),
                    link + " " + background + " bit/s");
        }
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
                String link = linkName(entry, entry.link());
                if (!entry.kind().equals(facts.put("link " + link, entry.kind()))) {
                    print(entry, entry.kind().label(), Output.object("link", link), link);
                }
            }
            case RATE -> printRate(entry);
            case NOTICES -> {
                boolean dropped = entry.noticeCounts().dropped();
                if (!Objects.equals(
                                dropped, facts.put("dropped " + entry.owner().serial(), dropped))
                        && dropped) {
                    print(
                            entry,
                            "notices-dropped",
                            Output.object("owner", entry.owner().name()),
                            entry.owner().name());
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
