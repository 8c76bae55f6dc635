package dev.headroom.precompute.input.config;

import dev.headroom.precompute.Progress;
import dev.headroom.precompute.input.recording.ReadOptions;
import dev.headroom.precompute.input.recording.Recording;
import dev.headroom.precompute.input.text.Numerals;
import dev.headroom.precompute.input.text.TextFile;
import dev.headroom.precompute.input.text.Units;
import dev.headroom.precompute.traffic.Constant;
import dev.headroom.precompute.traffic.Contract;
import dev.headroom.precompute.traffic.Distribution;
import dev.headroom.precompute.traffic.OnOff;
import dev.headroom.precompute.traffic.Packets;
import dev.headroom.precompute.traffic.Trace;
import dev.headroom.precompute.traffic.Traffic;
import dev.headroom.protocol.BadInputException;
import java.io.IOException;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;

/** Reads one entry of "classes". */
final class ClassReader {
    private static final Map<String, List<String>> KEYS = new TreeMap<>(Map.of(
            "constant",
            List.of("model", "peak"),
            "on-off",
            List.of("model", "peak", "mean-on", "mean-off"),
            "contract",
            List.of("model", "pcr", "scr", "mbs", "cdvt"),
            "packets",
            List.of("model", "rate", "cells", "priority"),
            "trace",
            List.of("model", "file", "size-unit", "frame-rate", "column", "framing", "interval", "flow", "decimal")));

    private ClassReader() {}

    static Traffic read(Section entry, Path configFile, Progress progress) {
        if (entry.find("model").isEmpty()) {
            // A misspelt "model" is better reported as that than as a missing one.
            entry.allowOnly(
                    KEYS.values().stream().flatMap(List::stream).distinct().toList());
        }
        String model = entry.get("model", "model: on-off").choice(List.copyOf(KEYS.keySet()));
        entry.allowOnly(KEYS.getOrDefault(model, List.of()));
        return switch (model) {
            case "constant" -> new Constant(peak(entry));
            case "on-off" ->
                new OnOff(
                        peak(entry),
                        entry.get("mean-on", "mean-on: 352 ms").seconds(),
                        entry.get("mean-off", "mean-off: 650 ms").seconds());
            case "contract" -> contract(entry);
            case "packets" -> packets(entry);
            default -> trace(entry, configFile, progress);
        };
    }

    private static double peak(Section entry) {
        return entry.get("peak", "peak: 64 kbit/s").bitsPerSecond();
    }

    /** Without an SCR it is a constant bit rate contract. */
    private static Contract contract(Section entry) {
        double pcr = entry.get("pcr", "pcr: 10000 cells/s").bitsPerSecond() / Traffic.CELL_BITS;
        double cdvt = entry.find("cdvt")
                .map(time -> time.parsed(
                        Units::seconds,
                        seconds -> seconds >= 0 && seconds <= 4,
                        "a time from 0 to 4 s, as in \"250 us\""))
                .orElse(0.0);
        if (entry.find("scr").isEmpty() && entry.find("mbs").isEmpty()) {
            return new Contract(pcr, pcr, 1, cdvt);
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
        return new Contract(pcr, scr, Math.ceil(burstBits / Traffic.CELL_BITS - 1e-9), cdvt);
    }

    /** Empty packets carry nothing and cannot be lost, so they are taken out of the rate. */
    private static Packets packets(Section entry) {
        double perSecond = entry.get("rate", "rate: 120/s")
                .parsed(Units::perSecond, rate -> rate >= 1e-6 && rate <= 1e10, "packets a second, from 1e-6 to 1e10");
        Distribution cells = entry.find("cells").map(ShapeReader::cells).orElse(Distribution.constant(1));
        boolean low = entry.find("priority")
                .map(priority -> priority.choice(List.of("high", "low")))
                .orElse("high")
                .equals("low");
        return new Packets(perSecond * cells.atLeast(1), cells.withChanceAboveZero(1), low);
    }

    private static Trace trace(Section entry, Path configFile, Progress progress) {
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
                entry.find("column")
                        .map(column -> column.wholeNumber(1, TextFile.MAX_LINE_CHARS))
                        .orElse(null),
                entry.find("interval").map(Setting::seconds).orElse(null),
                entry.find("flow").map(Setting::text).orElse(null),
                entry.find("framing")
                        .map(framing -> framing.choice(List.of("none", "aal5")))
                        .orElse("none")
                        .equals("aal5"),
                entry.find("decimal")
                        .map(mark -> Numerals.Mark.valueOf(
                                mark.choice(List.of("point", "comma")).toUpperCase(Locale.ROOT)))
                        .orElse(null),
                false);
        Setting file = entry.get("file", "file: film.dat");
        Path path = path(file, configFile);
        try {
            return Recording.read(path, options, progress::warn).trace();
        } catch (IOException e) {
            throw file.error(BadInputException.cannot("read the trace", path, e).getMessage()
                    + " (paths are relative to the configuration)");
        } catch (BadInputException e) {
            throw file.error(String.valueOf(e.getMessage()));
        }
    }

    private static Path path(Setting file, Path configFile) {
        try {
            return configFile.resolveSibling(file.text());
        } catch (InvalidPathException e) {
            throw file.needs("a path");
        }
    }
}
