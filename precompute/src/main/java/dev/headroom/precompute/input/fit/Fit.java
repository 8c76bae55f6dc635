package dev.headroom.precompute.input.fit;

import dev.headroom.precompute.input.recording.Recording;
import dev.headroom.precompute.input.table.Interpretation;
import dev.headroom.precompute.queueing.sources.TraceWindows;
import dev.headroom.precompute.traffic.OnOff;
import dev.headroom.precompute.traffic.Packets;
import dev.headroom.precompute.traffic.Packing;
import dev.headroom.precompute.traffic.Trace;
import dev.headroom.precompute.traffic.Traffic;
import dev.headroom.protocol.UserText;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.DoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/**
 * A recording in figures, and classes for it.
 *
 * @param peakBps over one frame or bin
 * @param packetBytes the proposed packet, before framing; null if the records are not packets
 * @param margin the proposed one, as a share
 * @param classes each proposal as an entry of "classes" in a configuration, by name
 */
public record Fit(
        String layout,
        Interpretation readAs,
        long records,
        double durationS,
        double meanBps,
        double peakBps,
        @Nullable Double packetBytes,
        List<Scale> scales,
        List<Drift.Part> parts,
        double margin,
        List<Policed> contracts,
        Map<String, String> classes,
        List<String> warnings) {
    /** The rate averaged over windows of one length. {@code onOffCv} is what the on-off fit has in place of {@code cv}. */
    public record Scale(double seconds, double peakOverMean, double cv, double onOffCv) {}

    /** The smallest MBS with which the recording, looped, passes a policer at this SCR. Rates are in cells a second. */
    public record Policed(long pcr, long scr, long mbs) {}

    private static final int SCALE_RATIO = 4;
    private static final int FEWEST_WINDOWS = 20;
    private static final double[] SCR_OVER_MEAN = {1.05, 1.25, 1.5, 2, 3, 5};

    /** A fit is called poor where its variation, or its peak, is off by this factor. */
    private static final double POOR = 1.5;

    private static final int MOST_SIZES = 12;

    /** {@code file} is how a configuration would name the recording. */
    public static Fit of(Recording recording, String file, double clr) {
        Trace trace = recording.trace();
        List<Scale> measured = scales(trace);
        OnOff onOff = onOff(trace, measured);
        List<Scale> scales = measured.stream()
                .map(scale -> new Scale(
                        scale.seconds, scale.peakOverMean, scale.cv, onOff == null ? 0 : cv(onOff, scale.seconds)))
                .toList();
        List<Policed> contracts = Arrays.stream(SCR_OVER_MEAN)
                .filter(ratio -> ratio * trace.meanBps() < trace.peakBps())
                .mapToObj(ratio -> policed(trace, ratio))
                .toList();
        Drift drift = Drift.of(trace);
        List<String> warnings = warnings(trace, onOff, scales);
        drift.warning(clr).ifPresent(warnings::add);
        double payloadBits = recording.proposed().payloadBits();
        return new Fit(
                recording.layout(),
                recording.reading(),
                recording.records(),
                recording.seconds(),
                recording.meanBps(),
                trace.peakBps(),
                payloadBits == 0 ? null : payloadBits / Byte.SIZE,
                scales,
                drift.parts(),
                drift.marginPercent() / 100.0,
                contracts,
                classes(recording, file, onOff, contracts),
                warnings);
    }

    /** Only the trace reads payload; the other classes have its rates and its packet as they are on the line. */
    private static Map<String, String> classes(
            Recording recording, String file, @Nullable OnOff onOff, List<Policed> contracts) {
        Packing packing = recording.proposed();
        DoubleFunction<String> ending = bits ->
                packing.payloadBits() == 0 ? "}" : ", packet: " + (long) Math.ceil(bits / Byte.SIZE) + " bytes}";
        Map<String, String> classes = new LinkedHashMap<>();
        classes.put(
                "recorded",
                "{model: trace, file: '" + file.replace("'", "''") + "'"
                        + recording.keys().entrySet().stream()
                                .map(key -> ", " + key.getKey() + ": " + key.getValue())
                                .collect(Collectors.joining())
                        + ending.apply(packing.payloadBits()));
        classes.put(
                "fitted",
                (onOff == null
                                ? "{model: constant, peak: "
                                        + UserText.quantity(recording.trace().peakBps(), "bit/s")
                                : "{model: on-off, peak: " + UserText.quantity(onOff.peakBps(), "bit/s") + ", mean-on: "
                                        + UserText.number(onOff.meanOnSeconds()) + " s, mean-off: "
                                        + UserText.number(onOff.meanOffSeconds()) + " s")
                        + ending.apply(packing.packetBits()));
        contracts.forEach(contract -> classes.put(
                "contract-" + contract.scr,
                "{model: contract, pcr: " + contract.pcr + " cells/s, scr: " + contract.scr + " cells/s, mbs: "
                        + contract.mbs + " cells" + ending.apply(packing.packetBits())));
        if (!recording.cellCounts().containsKey(Packets.MAX_CELLS)) {
            classes.put("packets", packets(recording));
        }
        return classes;
    }

    private static List<Scale> scales(Trace trace) {
        List<Scale> scales = new ArrayList<>();
        for (int frames = 1; frames == 1 || (long) frames * FEWEST_WINDOWS <= trace.frames(); frames *= SCALE_RATIO) {
            double seconds = frames / trace.framesPerSecond();
            TraceWindows windows = TraceWindows.of(trace, (frames + 1e-9) / trace.framesPerSecond());
            double mean = trace.meanBps() * seconds;
            double variance = Arrays.stream(windows.bits())
                    .map(bits -> (bits - mean) * (bits - mean))
                    .average()
                    .orElseThrow();
            scales.add(new Scale(seconds, windows.most() / mean, Math.sqrt(variance) / mean, 0));
        }
        return scales;
    }

    /**
     * The on-off source with the trace's mean and its variation over one frame, whose time scale best fits the longer
     * windows.
     */
    private static @Nullable OnOff onOff(Trace trace, List<Scale> scales) {
        Scale first = scales.get(0);
        if (first.cv < 1e-3) {
            return null;
        }
        return DoubleStream.iterate(
                        first.seconds / 2, time -> time < 2 * scales.get(scales.size() - 1).seconds, time -> time * 1.1)
                .mapToObj(memory -> {
                    double offOverOn = first.cv * first.cv / varianceKept(first.seconds / memory);
                    double activity = 1 / (1 + offOverOn);
                    return new OnOff(trace.meanBps() / activity, memory / (1 - activity), memory / activity);
                })
                .min(Comparator.comparingDouble(source -> scales.stream()
                        .mapToDouble(scale -> Math.pow(cv(source, scale.seconds) - scale.cv, 2))
                        .sum()))
                .orElseThrow();
    }

    private static double cv(OnOff source, double seconds) {
        return Math.sqrt(source.meanOffSeconds()
                / source.meanOnSeconds()
                * varianceKept(seconds / source.meanOnSeconds() + seconds / source.meanOffSeconds()));
    }

    /** The share of an on-off source's variance that is left after averaging over this many of its memory times. */
    private static double varianceKept(double memories) {
        return 2 * (memories + Math.expm1(-memories)) / (memories * memories);
    }

    private static Policed policed(Trace trace, double scrOverMean) {
        long pcr = (long) Math.ceil(trace.peakBps() / Traffic.CELL_BITS);
        long scr = Math.min(pcr, (long) Math.ceil(scrOverMean * trace.meanBps() / Traffic.CELL_BITS));
        double backlog = 0;
        double most = 0;
        // Two passes, since the looped recording carries a backlog from its end into its start.
        for (int frame = 0; frame < 2 * trace.frames(); frame++) {
            backlog = Math.max(
                    0,
                    backlog
                            + trace.frameBits(frame % trace.frames()) / Traffic.CELL_BITS
                            - (double) scr / trace.framesPerSecond());
            most = Math.max(most, backlog);
        }
        return new Policed(pcr, scr, scr == pcr ? 1 : 1 + (long) Math.ceil(most / (1 - (double) scr / (double) pcr)));
    }

    /** A packets class for the recording. Many packet sizes are grouped into a few, each at its mean size rounded up. */
    private static String packets(Recording recording) {
        int width = recording.cellCounts().size() <= MOST_SIZES
                ? 1
                : Collections.max(recording.cellCounts().keySet()) / MOST_SIZES + 1;
        Map<Integer, long[]> groups = new TreeMap<>();
        recording.cellCounts().forEach((cells, count) -> {
            long[] group = groups.computeIfAbsent(cells / width, any -> new long[2]);
            group[0] += count;
            group[1] += count * cells;
        });
        double count =
                (double) groups.values().stream().mapToLong(group -> group[0]).sum();
        return "{model: packets, rate: " + UserText.number(count / recording.seconds()) + "/s, cells: {table: {"
                + groups.values().stream()
                        .map(group -> (group[1] + group[0] - 1) / group[0] + ": " + group[0])
                        .collect(Collectors.joining(", "))
                + "}}}";
    }

    private static List<String> warnings(Trace trace, @Nullable OnOff onOff, List<Scale> scales) {
        List<String> warnings = new ArrayList<>();
        Scale worst = Collections.max(
                scales, Comparator.comparingDouble(scale -> Math.abs(Math.log(scale.cv / scale.onOffCv))));
        if (onOff != null && (worst.cv > POOR * worst.onOffCv || worst.onOffCv > POOR * worst.cv)) {
            warnings.add("the on-off fit describes it badly: over " + UserText.number(worst.seconds)
                    + " s the recording's rate has a cv of " + UserText.number(worst.cv) + ", and the fit's "
                    + UserText.number(worst.onOffCv) + "; use the trace");
        }
        if (onOff != null && trace.peakBps() > POOR * onOff.peakBps()) {
            warnings.add("the on-off fit describes it badly: the recording peaks "
                    + UserText.number(trace.peakBps() / onOff.peakBps())
                    + " times as high, so the fit would admit too many calls; use the trace");
        }
        return warnings;
    }
}
