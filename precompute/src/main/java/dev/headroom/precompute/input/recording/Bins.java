package dev.headroom.precompute.input.recording;

import dev.headroom.precompute.input.table.Interpretation;
import dev.headroom.precompute.traffic.Framing;
import dev.headroom.precompute.traffic.Packets;
import dev.headroom.precompute.traffic.Packing;
import dev.headroom.precompute.traffic.Trace;
import dev.headroom.precompute.traffic.Traffic;
import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.UserText;
import java.math.BigDecimal;
import java.math.MathContext;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;

/** Adds records up in equal steps of time. Memory grows with the number of steps alone. */
final class Bins {
    static final int MAX_BINS = 10_000_000;
    static final double DEFAULT_SECONDS = 0.01;

    private static final int COARSER = 10;

    /** A list with larger records than a jumbo frame is one of frames or intervals, not of packets. */
    static final int JUMBO_BITS = 9216 * Byte.SIZE;

    private final Path file;
    private final ReadOptions options;
    private final boolean stated;
    private final long[] cellCounts = new long[Packets.MAX_CELLS + 1];
    private double[] bits = new double[1024];
    private double binSeconds;
    private int used;
    private long records;
    private double totalBits;
    private double largestBits;
    private double origin;
    private double earliest = Double.POSITIVE_INFINITY;
    private double latest = Double.NEGATIVE_INFINITY;

    Bins(Path file, ReadOptions options) {
        this.file = file;
        this.options = options;
        stated = options.intervalSeconds() != null || options.framesPerSecond() != null;
        binSeconds = options.intervalSeconds() != null
                ? options.intervalSeconds()
                : options.framesPerSecond() != null ? 1 / options.framesPerSecond() : DEFAULT_SECONDS;
    }

    /** The next frame, which is a step of its own. */
    void addFrame(double recordBits) {
        if (used == MAX_BINS) {
            throw error("it has more than " + MAX_BINS + " frames; use a part of it");
        }
        put(used, recordBits);
    }

    /** Records may come in any order of time. */
    void addAt(double seconds, double recordBits) {
        origin = records == 0 ? seconds : origin;
        earliest = Math.min(earliest, seconds);
        latest = Math.max(latest, seconds);
        while ((Math.max(latest, origin + used * binSeconds) - Math.min(earliest, origin)) / binSeconds
                >= MAX_BINS - 2) {
            coarsen();
        }
        if (seconds < origin) {
            // Shifts the bins further than needed, so that a recording in reverse order does not take quadratic time.
            int shift =
                    (int) Math.max(Math.ceil((origin - seconds) / binSeconds), Math.min(used, (MAX_BINS - used) / 2));
            double[] shifted = new double[used + shift];
            System.arraycopy(bits, 0, shifted, shift, used);
            bits = shifted;
            used += shift;
            origin -= shift * binSeconds;
        }
        put((int) ((seconds - origin) / binSeconds + 1e-9), recordBits);
    }

    Recording frames(String layout, Map<String, String> keys, double framesPerSecond) {
        return recording(layout, keys, used / framesPerSecond, 0, framesPerSecond, List.of(), options.packing());
    }

    /** {@code endSeconds} is for a recording that goes on after its last record. */
    Recording binned(String layout, Map<String, String> keys, double endSeconds, List<Recording.Flow> flows) {
        double seconds = Math.max(latest, endSeconds) - earliest;
        if (records > 0 && seconds <= 0) {
            throw error("all of its records have the same time, so it has no rate");
        }
        Map<String, String> withInterval = new LinkedHashMap<>(keys);
        withInterval.put(
                "interval",
                BigDecimal.valueOf(binSeconds)
                                .round(new MathContext(12))
                                .movePointRight(3)
                                .stripTrailingZeros()
                                .toPlainString()
                        + " ms");
        boolean arePackets = Packing.isPayload(largestBits)
                && (!flows.isEmpty() || largestBits <= JUMBO_BITS)
                && options.packing().framing() != Framing.AAL1;
        int first = records == 0 ? 0 : (int) ((earliest - origin) / binSeconds + 1e-9);
        return recording(
                layout + ", in bins of " + UserText.number(1000 * binSeconds) + " ms",
                withInterval,
                seconds,
                first,
                1 / binSeconds,
                flows,
                options.packing().payloadBits() == 0 && arePackets
                        ? new Packing(options.packing().framing(), Math.ceil(largestBits / Byte.SIZE) * Byte.SIZE)
                        : options.packing());
    }

    BadInputException error(String message) {
        return new BadInputException(UserText.plain(file.toString()) + ": " + message);
    }

    private Recording recording(
            String layout,
            Map<String, String> keys,
            double seconds,
            int first,
            double perSecond,
            List<Recording.Flow> flows,
            Packing proposed) {
        if (totalBits == 0) {
            throw error("it has no traffic");
        }
        Map<Integer, Long> counts = new TreeMap<>();
        IntStream.range(1, cellCounts.length)
                .filter(cells -> cellCounts[cells] > 0)
                .forEach(cells -> counts.put(cells, cellCounts[cells]));
        Map<String, String> allKeys = new LinkedHashMap<>(keys);
        if (proposed.framing() != Framing.NONE) {
            allKeys.put("framing", proposed.framing().label());
        }
        return new Recording(
                layout,
                new Interpretation(layout.split(",", -1)[0], Map.of(), 0, List.of()),
                allKeys,
                records,
                seconds,
                totalBits,
                new Trace(Arrays.copyOfRange(bits, first, used), perSecond)
                        .inPackets(options.packing().packetBits()),
                proposed,
                counts,
                flows);
    }

    private void put(int bin, double recordBits) {
        double framed = options.packing().lineBits(recordBits);
        largestBits = Math.max(largestBits, recordBits);
        if (bin >= bits.length) {
            bits = Arrays.copyOf(bits, Math.min(MAX_BINS, 2 * bin + 1));
        }
        bits[bin] += framed;
        used = Math.max(used, bin + 1);
        cellCounts[(int) Math.min(Packets.MAX_CELLS, Math.ceil(framed / Traffic.CELL_BITS))]++;
        totalBits += framed;
        records++;
    }

    private void coarsen() {
        if (stated) {
            throw error("it spans " + UserText.number(latest - earliest) + " s or more, which is over " + MAX_BINS
                    + " bins; give a longer \"" + options.spelled("interval") + "TIME\"");
        }
        double[] coarse = new double[used / COARSER + 1];
        IntStream.range(0, used).forEach(bin -> coarse[bin / COARSER] += bits[bin]);
        bits = coarse;
        used = (used + COARSER - 1) / COARSER;
        binSeconds *= COARSER;
    }
}
