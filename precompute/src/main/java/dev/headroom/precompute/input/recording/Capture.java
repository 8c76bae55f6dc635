package dev.headroom.precompute.input.recording;

import dev.headroom.precompute.input.capture.CaptureFile;
import dev.headroom.precompute.input.capture.FlowKey;
import dev.headroom.precompute.input.capture.Packet;
import dev.headroom.precompute.traffic.Framing;
import dev.headroom.protocol.UserText;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;

/** Makes a recording of a capture's packets, or of those of one flow. */
final class Capture {
    private static final int MAX_FLOWS = 100_000;

    /** The largest jumbo frame in common use, with room for its link's headers. */
    private static final int MAX_FRAME_BYTES = 9216 + 64;

    private final ReadOptions options;
    private final Consumer<String> warnings;
    private final Bins bins;

    /** For each flow: its number, packets and bytes. */
    private final Map<FlowKey, long[]> flows = new LinkedHashMap<>();

    private final Set<Packet.Kind> kinds = EnumSet.noneOf(Packet.Kind.class);
    private long wantedFlow;
    private long oversized;
    private int largestBytes;

    Capture(Path file, ReadOptions options, Consumer<String> warnings) {
        this.options = options;
        this.warnings = warnings;
        bins = new Bins(file, options);
    }

    static boolean isOne(InputStream bytes) throws IOException {
        return CaptureFile.isOne(bytes);
    }

    Recording read(InputStream in) throws IOException {
        if (options.column() != null || (options.unitBits() != null && options.unitBits() != Byte.SIZE)) {
            throw bins.error("a capture has no columns, and its lengths are bytes; remove that option");
        }
        String format = CaptureFile.read(in, this::add, warnings, bins::error);
        if (flows.size() == MAX_FLOWS) {
            warnings.accept("only its first " + MAX_FLOWS + " flows are told apart");
        }
        if (options.flow() != null && wantedFlow == 0) {
            throw bins.error("it has no flow " + UserText.quote(options.flow())
                    + "; \"headroom fit FILE --flows\" lists its " + flows.size());
        }
        checkLengths();
        List<Recording.Flow> listed = flows.entrySet().stream()
                .map(flow -> new Recording.Flow(
                        (int) flow.getValue()[0], flow.getKey().name(), flow.getValue()[1], flow.getValue()[2]))
                .toList();
        return bins.binned(
                format
                        + (kinds.contains(Packet.Kind.CELLS) ? ", ATM cells of 53 bytes" : "")
                        + (wantedFlow == 0
                                ? ""
                                : ", flow " + listed.get((int) wantedFlow - 1).name()),
                wantedFlow == 0 ? Map.of() : Map.of("flow", String.valueOf(wantedFlow)),
                Double.NEGATIVE_INFINITY,
                listed);
    }

    /** Says where the recorded lengths are not those on the line. */
    private void checkLengths() {
        Framing framing = options.packing().framing();
        if (kinds.contains(Packet.Kind.CELLS) && framing != Framing.NONE) {
            throw bins.error("its records are ATM cells, which count at their 53 bytes on the line already; remove \""
                    + options.spelled("framing") + framing.label() + "\"");
        }
        if (kinds.contains(Packet.Kind.AAL5_PAYLOAD) && framing == Framing.NONE) {
            warnings.accept("its lengths are those of AAL5 payloads; \"" + options.spelled("framing")
                    + "aal5\" counts the cells that they took on the line");
        }
        if (oversized > 0 && options.packing().payloadBits() == 0) {
            warnings.accept(oversized + " of its frames are larger than a jumbo frame, up to " + largestBytes
                    + " bytes, as when a host offloads segmentation to its card, and a line would carry smaller ones; \""
                    + options.spelled("packet")
                    + "1514bytes\" cuts them up, and \"ethtool -K DEVICE tso off gso off gro"
                    + " off\" keeps them out of a capture");
        }
    }

    private void add(FlowKey key, Packet packet) {
        long flow = count(key, packet.bytes());
        if (options.flow() == null || (flow != 0 && flow == wantedFlow)) {
            kinds.add(packet.kind());
            if (packet.kind() == Packet.Kind.FRAME && packet.bytes() > MAX_FRAME_BYTES) {
                oversized++;
                largestBytes = Math.max(largestBytes, packet.bytes());
            }
            bins.addAt(packet.seconds(), (double) packet.bytes() * Byte.SIZE);
        }
    }

    /** Returns the flow's number, or 0 past the limit. */
    private long count(FlowKey key, int bytes) {
        long[] counts = flows.get(key);
        if (counts == null && flows.size() < MAX_FLOWS) {
            counts = new long[] {flows.size() + 1L, 0, 0};
            flows.put(key, counts);
            if (options.flow() != null
                    && (options.flow().equals(String.valueOf(counts[0]))
                            || options.flow().equalsIgnoreCase(key.name()))) {
                wantedFlow = counts[0];
            }
        }
        if (counts == null) {
            return 0;
        }
        counts[1]++;
        counts[2] += bytes;
        return counts[0];
    }
}
