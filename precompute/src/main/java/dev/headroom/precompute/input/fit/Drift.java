package dev.headroom.precompute.input.fit;

import dev.headroom.precompute.traffic.Trace;
import dev.headroom.protocol.UserText;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.descriptive.SummaryStatistics;

/**
 * How much a recording's traffic differs from one part to the next. Other traffic of its kind is taken to differ from
 * the recording by as much.
 *
 * @param heaviest how far the heaviest part is above the whole, in mean or in root mean square, as a share
 */
public record Drift(List<Part> parts, double heaviest, int frames) {
    /** A stretch of the recording. {@code cv} is that of its frames or bins. */
    public record Part(double startS, double meanBps, double cv) {
        private double rootMeanSquare() {
            return meanBps * Math.hypot(1, cv);
        }
    }

    private static final int PARTS = 4;
    private static final double UNEVEN = 0.1;
    private static final int MARGIN_STEP_PERCENT = 5;

    public static Drift of(Trace trace) {
        int count = Math.min(PARTS, trace.frames());
        List<Part> parts = IntStream.range(0, count)
                .mapToObj(part -> part(trace, trace.frames() * part / count, trace.frames() * (part + 1) / count))
                .toList();
        Part whole = part(trace, 0, trace.frames());
        double heaviest = parts.stream()
                .mapToDouble(
                        part -> Math.max(part.meanBps / whole.meanBps, part.rootMeanSquare() / whole.rootMeanSquare()))
                .max()
                .orElseThrow();
        return new Drift(parts, heaviest - 1, trace.frames());
    }

    /** The margin that brings the whole up to its heaviest part, in round figures. */
    public int marginPercent() {
        return MARGIN_STEP_PERCENT * (int) Math.max(1, Math.ceil(100 * heaviest / MARGIN_STEP_PERCENT));
    }

    /** Why the recording does not support a target, if it does not. */
    public Optional<String> warning(double clr) {
        List<String> reasons = new ArrayList<>();
        if (frames * clr < 1) {
            reasons.add("too short for a target of " + UserText.number(clr) + " (it shows nothing rarer than 1 step in "
                    + frames + ")");
        }
        if (heaviest > UNEVEN) {
            reasons.add("too uneven (its heaviest quarter is " + UserText.percent(heaviest) + " above the whole)");
        }
        return reasons.isEmpty()
                ? Optional.empty()
                : Optional.of("the recording is " + String.join(" and ", reasons)
                        + ", so other traffic of its kind may miss the target; record more, or add \"margin: "
                        + marginPercent() + "%\" to the class. No margin covers material that was not recorded");
    }

    private static Part part(Trace trace, int first, int end) {
        SummaryStatistics bits = new SummaryStatistics();
        IntStream.range(first, end).mapToDouble(trace::frameBits).forEach(bits::addValue);
        return new Part(
                first * trace.frameSeconds(),
                bits.getMean() * trace.framesPerSecond(),
                bits.getMean() == 0 ? 0 : Math.sqrt(bits.getPopulationVariance()) / bits.getMean());
    }
}
