package dev.headroom.precompute.input.config;

import dev.headroom.precompute.Progress;
import dev.headroom.precompute.input.recording.ReadOptions;
import dev.headroom.precompute.input.recording.Recording;
import dev.headroom.precompute.input.table.Role;
import dev.headroom.precompute.input.table.TableOptions;
import dev.headroom.precompute.input.table.Timestamps;
import dev.headroom.precompute.input.text.Numerals;
import dev.headroom.precompute.input.text.Units;
import dev.headroom.precompute.traffic.Constant;
import dev.headroom.precompute.traffic.Contract;
import dev.headroom.precompute.traffic.Distribution;
import dev.headroom.precompute.traffic.Framing;
import dev.headroom.precompute.traffic.OnOff;
import dev.headroom.precompute.traffic.Packets;
import dev.headroom.precompute.traffic.Packing;
import dev.headroom.precompute.traffic.Trace;
import dev.headroom.precompute.traffic.Traffic;
import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.Priority;
import java.io.IOException;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads one entry of "classes". */
final class ClassReader {
    private static final List<String> SHARED_KEYS = List.of("model", "framing", "margin", "priority");
    private static final Map<String, List<String>> KEYS = new TreeMap<>(Map.of(
            "constant", List.of("peak", "packet"),
            "on-off", List.of("peak", "mean-on", "mean-off", "packet"),
            "contract", List.of("pcr", "scr", "mbs", "cdvt", "packet"),
            "packets", List.of("rate", "cells", "loss-priority"),
            "trace",
                    List.of(
                            "file",
                            "size-unit",
                            "frame-rate",
                            "values",
                            "column",
                            "time-column",
                            "date-column",
                            "date-order",
                            "interval",
                            "flow",
                            "stream",
                            "decimal",
                            "skip-bad-rows",
                            "packet")));

    private static final double MAX_MARGIN = 10;

    private final Section entry;
    private final Packing packing;
    private final double margin;

    /** Checks the keys that all models share. */
    ClassReader(Section entry) {
        this.entry = entry;
        if (entry.find("model").isEmpty()) {
            // A misspelt "model" is better reported as that than as a missing one.
            entry.allowOnly(
                    Stream.concat(SHARED_KEYS.stream(), KEYS.values().stream().flatMap(List::stream))
                            .distinct()
                            .toList());
        }
        entry.allowOnly(Stream.concat(SHARED_KEYS.stream(), KEYS.getOrDefault(model(), List.of()).stream())
                .toList());
        packing = new Packing(
                entry.find("framing")
                        .map(framing -> Framing.of(framing.choice(Framing.labels())))
                        .orElse(Framing.NONE),
                entry.find("packet").map(Setting::packetBits).orElse(0.0));
        margin = entry.find("margin")
                .map(share -> share.parsed(
                        Units::share,
                        value -> value >= 0 && value <= (share.text().endsWith("%") ? MAX_MARGIN : 1),
                        "a share from 0 to 1000%, as in 10% or 0.1"))
                .orElse(0.0);
    }

    Traffic read(Path configFile, Progress progress) {
        return switch (model()) {
            case "constant" -> new Constant(peak() * scale(), packing.packetBits());
            case "on-off" ->
                new OnOff(
                        peak() * scale(),
                        entry.get("mean-on", "mean-on: 352 ms").seconds(),
                        entry.get("mean-off", "mean-off: 650 ms").seconds(),
                        packing.packetBits());
            case "contract" -> contract();
            case "packets" -> packets();
            default -> trace(configFile, progress);
        };
    }

    /** The largest packet before framing, which is what an MTU limits; 0 for cells. */
    double payloadBits() {
        return model().equals("packets") ? (double) cells().max() * Traffic.CELL_BITS : packing.payloadBits();
    }

    /** The priority of calls that give none. */
    @Nullable
    Priority priority() {
        Setting setting = entry.find("priority").orElse(null);
        if (setting == null || isLossPriority(setting)) {
            return null;
        }
        String forms =
                "0 (the strongest) to 7, or SETUP/HOLDING with a holding priority no weaker than the set-up priority, as in 3/1"
                        + (model().equals("packets") ? ", or high or low for its cells" : "");
        try {
            return Priority.parse(setting.text());
        } catch (BadInputException e) {
            throw setting.needs(forms);
        }
    }

    /** In the model packets, "priority: low" is a second way to write "loss-priority: low". */
    private boolean isLossPriority(Setting setting) {
        return model().equals("packets") && setting.isSingle() && setting.text().matches("(?i)high|low");
    }

    private String model() {
        return entry.get("model", "model: on-off").choice(List.copyOf(KEYS.keySet()));
    }

    /** The factor from the rates in the configuration to those on the line. */
    private double scale() {
        requirePacket(packing.framing().needsPackets());
        return packing.expansion() * (1 + margin);
    }

    private void requirePacket(boolean needed) {
        if (needed && packing.payloadBits() == 0) {
            throw entry.get("framing", "")
                    .error("what framing " + packing.framing().label()
                            + " adds depends on the size of a packet; give that too, as in \"packet: 1316 bytes\"");
        }
    }

    private double peak() {
        return entry.get("peak", "peak: 64 kbit/s").bitsPerSecond();
    }

    /** Without an SCR it is a constant bit rate contract. */
    private Contract contract() {
        double pcr = entry.get("pcr", "pcr: 10000 cells/s").bitsPerSecond() / Traffic.CELL_BITS;
        double cdvt = entry.find("cdvt")
                .map(time -> time.parsed(
                        Units::seconds,
                        seconds -> seconds >= 0 && seconds <= 4,
                        "a time from 0 to 4 s, as in \"250 us\""))
                .orElse(0.0);
        if (entry.find("scr").isEmpty() && entry.find("mbs").isEmpty()) {
            return new Contract(pcr * scale(), pcr * scale(), 1, cdvt, packing.packetBits());
        }
        Setting sustained = entry.get("scr", "scr: 2000 cells/s");
        double scr = sustained.bitsPerSecond() / Traffic.CELL_BITS;
        if (scr > pcr) {
            throw sustained.needs("a rate no higher than the pcr");
        }
        double burstBits = entry.get("mbs", "mbs: 200 cells")
                .parsed(
                        Units::bits,
                        bits -> bits >= Traffic.CELL_BITS && bits <= 1e12,
                        "a size from 1 cell to 1e12 bits, as in \"200 cells\"");
        return new Contract(
                pcr * scale(),
                scr * scale(),
                Math.ceil(burstBits * scale() / Traffic.CELL_BITS - 1e-9),
                cdvt,
                packing.packetBits());
    }

    /** Empty packets carry nothing and cannot be lost, so they are taken out of the rate. */
    private Packets packets() {
        double perSecond = entry.get("rate", "rate: 120/s")
                .parsed(Units::perSecond, rate -> rate >= 1e-6 && rate <= 1e10, "packets a second, from 1e-6 to 1e10");
        Distribution cells = cells().mapped(size -> size == 0
                ? 0
                : (int) Math.ceil(packing.framing().lineBits((double) size * Traffic.CELL_BITS) / Traffic.CELL_BITS));
        Optional<Setting> older = entry.find("priority").filter(this::isLossPriority);
        if (older.isPresent() && entry.find("loss-priority").isPresent()) {
            throw older.get().needs("0 to 7, or SETUP/HOLDING, since \"loss-priority\" is given too");
        }
        boolean low = entry.find("loss-priority")
                .or(() -> older)
                .map(priority -> priority.choice(List.of("high", "low")))
                .orElse("high")
                .equals("low");
        return new Packets(perSecond * (1 + margin) * cells.atLeast(1), cells.withChanceAboveZero(1), low);
    }

    private Distribution cells() {
        return entry.find("cells").map(ShapeReader::cells).orElse(Distribution.constant(1));
    }

    /** With AAL5 and no packet, each record is one packet whose cells are sent evenly. */
    private Trace trace(Path configFile, Progress progress) {
        requirePacket(packing.framing() == Framing.ETHERNET);
        ReadOptions options = new ReadOptions(
                entry.find("size-unit")
                        .map(unit -> unit.parsed(text -> Units.bits("1 " + text), any -> true, "bits, bytes or cells"))
                        .orElse(null),
                entry.find("frame-rate")
                        .map(rate -> rate.parsed(
                                Units::perSecond,
                                value -> value >= 1e-3 && value <= 1e6,
                                "frames a second, from 0.001 to 1e6"))
                        .orElse(null),
                choice("values", ReadOptions.Values.values()),
                entry.find("interval").map(Setting::seconds).orElse(null),
                entry.find("flow")
                        .or(() -> entry.find("stream"))
                        .map(Setting::text)
                        .orElse(null),
                packing,
                table(),
                false);
        Setting file = entry.get("file", "file: film.dat");
        Path path = path(file, configFile);
        try {
            return Recording.read(path, options, progress::warn).trace().withMargin(margin);
        } catch (IOException e) {
            throw file.error(BadInputException.cannot("read the trace", path, e).getMessage()
                    + " (paths are relative to the configuration)");
        } catch (BadInputException e) {
            throw file.error(String.valueOf(e.getMessage()));
        }
    }

    private TableOptions table() {
        Map<Role, String> columns = new EnumMap<>(Role.class);
        for (Role role : List.of(Role.SIZE, Role.TIME, Role.DATE)) {
            entry.find(role.option()).ifPresent(column -> columns.put(role, column.text()));
        }
        return new TableOptions(
                columns,
                choice("decimal", Numerals.Mark.values()),
                choice("date-order", Timestamps.DateOrder.values()),
                entry.find("skip-bad-rows").map(Setting::isTrue).orElse(false));
    }

    private <E extends Enum<E>> @Nullable E choice(String key, E[] choices) {
        List<String> labels = Stream.of(choices)
                .map(choice -> choice.name().toLowerCase(Locale.ROOT))
                .toList();
        return entry.find(key)
                .map(setting -> choices[labels.indexOf(setting.choice(labels))])
                .orElse(null);
    }

    private static Path path(Setting file, Path configFile) {
        try {
            return configFile.resolveSibling(file.text());
        } catch (InvalidPathException e) {
            throw file.needs("a path");
        }
    }
}
