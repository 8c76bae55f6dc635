package dev.headroom.precompute.queueing.manysources;

import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.queueing.sources.SourceModel;
import dev.headroom.precompute.traffic.Traffic;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** The windows of time, and the twists in each, at which the many-sources estimate is evaluated. */
public final class Scales {
    /** Beyond this load the buffer may take longer to fill than the longest window. */
    static final double MAX_LOAD = 0.9999;

    /** The ratio of neighbouring windows. Missing the worst window by half a step costs 0.2% of the exponent. */
    private static final double RATIO = 1.2;

    /** Frame types repeat, so each short run of frames has a window of its own. */
    private static final int SINGLE_FRAMES = 32;

    /** Twists up to here resolve a spare capacity of a few parts in ten thousand. */
    private static final double TWIST_RANGE = 3000;

    /** On their likeliest way to an overflow, packets arrive at less than this many times the capacity. */
    private static final double PACKET_BURSTINESS = 100;

    private Scales() {}

    static double[] windows(Link link, boolean packets) {
        double drainSeconds = link.bufferBits() / link.capacityBps();
        double burstiness = Arrays.stream(link.perClass(traffic -> Math.max(
                        packets ? PACKET_BURSTINESS : 1,
                        Double.isInfinite(traffic.peakBps())
                                ? PACKET_BURSTINESS
                                : traffic.peakBps() / traffic.meanBps())))
                .max()
                .orElseThrow();
        double longest = Math.max(
                drainSeconds / (1 - MAX_LOAD),
                Arrays.stream(link.perClass(traffic -> SourceModel.of(traffic).memorySeconds()))
                        .max()
                        .orElseThrow());
        double[] frameTimes = Arrays.stream(link.perClass(Traffic::frameSeconds))
                .filter(time -> time > 0)
                .distinct()
                .toArray();
        DoubleStream runsOfFrames = Arrays.stream(frameTimes)
                .flatMap(time -> IntStream.rangeClosed(1, SINGLE_FRAMES).mapToDouble(frames -> frames * time));
        // Below the first of these, even all calls at their peak cannot fill the buffer.
        DoubleStream geometric = geometric(drainSeconds / burstiness, longest)
                .map(window -> frameTimes.length > 0 && window > SINGLE_FRAMES * frameTimes[0]
                        ? Math.rint(window / frameTimes[0]) * frameTimes[0]
                        : window);
        return DoubleStream.concat(runsOfFrames, geometric).sorted().distinct().toArray();
    }

    static double[] twists(Link link, double windowSeconds) {
        return geometric(leastTwist(link, windowSeconds), TWIST_RANGE * link.exponent() / link.capacityBps())
                .toArray();
    }

    /** A smaller twist could not meet the target even on an empty link. */
    public static double leastTwist(Link link, double windowSeconds) {
        return 0.6
                * Math.max(3, -StrictMath.log(link.clr()))
                / (link.capacityBps() + link.bufferBits() / windowSeconds);
    }

    private static DoubleStream geometric(double first, double last) {
        return DoubleStream.iterate(first, value -> value < last * RATIO, value -> value * RATIO);
    }
}
