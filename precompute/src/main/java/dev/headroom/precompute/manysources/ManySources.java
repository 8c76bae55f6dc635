package dev.headroom.precompute.manysources;

import dev.headroom.precompute.config.Link;
import dev.headroom.precompute.traffic.Packets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.FastMath;

/**
 * The mixes whose many-sources estimate of loss meets a target. For a window t and a twist θ the estimate is
 *
 * <pre>exp(Σ nᵢ Λᵢ(θ, t) − θ(C + B/t)) / (e · min(θ, θ₀) · m)</pre>
 *
 * with m the mean rate and θ₀ the best twist without a buffer. A mix needs, in every window, one twist that meets the
 * target. Each condition is solved for every class alone and joined by a plane; as ln m is concave, the plane errs on
 * the safe side.
 */
public final class ManySources {
    /** θ₀ depends on the limit only through a logarithm, so it settles at once. */
    private static final int ROUNDS = 3;

    /** The cumulants {@code [twist][class]} of one window. */
    private record Window(double seconds, double[] twists, double[][] cumulants) {}

    private final Link link;
    private final List<Window> windows;
    private final Window instant;

    public ManySources(Link link) {
        this.link = link;
        windows = Arrays.stream(Scales.windows(link))
                .parallel()
                .mapToObj(seconds -> window(seconds, Scales.twists(link, seconds)))
                .toList();
        instant = window(Scales.instant(link), Scales.twists(link, Double.POSITIVE_INFINITY));
    }

    public Region region(double target) {
        double[] bufferlessTwists = link.perClass(any -> Double.POSITIVE_INFINITY);
        Region region = region(target, bufferlessTwists);
        for (int round = 0; round < ROUNDS; round++) {
            for (int slot = 0; slot < bufferlessTwists.length; slot++) {
                bufferlessTwists[slot] = bufferlessTwist(slot, region.callsAlone(slot));
            }
            region = region(target, bufferlessTwists);
        }
        return region.pruned();
    }

    private Window window(double seconds, double[] twists) {
        List<Cumulant> ofClasses = link.classes().stream()
                .map(entry -> Cumulant.of(entry.traffic(), seconds))
                .toList();
        return new Window(
                seconds,
                twists,
                Arrays.stream(twists)
                        .mapToObj(twist -> ofClasses.stream()
                                .mapToDouble(cumulant -> cumulant.at(twist))
                                .toArray())
                        .toArray(double[][]::new));
    }

    private Region region(double target, double[] bufferlessTwists) {
        List<List<double[]>> rows = new ArrayList<>();
        rows.add(List.of(link.perClass(traffic -> Scales.MAX_LOAD * link.capacityBps() / traffic.meanBps())));
        for (Window window : windows) {
            List<double[]> row = new ArrayList<>();
            for (int column = 0; column < window.twists.length; column++) {
                double twist = window.twists[column];
                double served = twist * (link.capacityBps() + link.bufferBits() / window.seconds);
                double[] callsAlone = new double[bufferlessTwists.length];
                for (int slot = 0; slot < callsAlone.length; slot++) {
                    double perCall = Math.E
                            * Math.min(twist, bufferlessTwists[slot])
                            * link.traffic(slot).meanBps();
                    callsAlone[slot] =
                            mostCalls(window.cumulants[column][slot], served + FastMath.log(target * perCall));
                }
                row.add(callsAlone);
            }
            rows.add(row);
        }
        return new Region(rows);
    }

    /** The largest n with n · cumulant − ln n ≤ allowance, or 0 if there is none. */
    private static double mostCalls(double cumulant, double allowance) {
        double level = allowance - FastMath.log(cumulant);
        if (!(level > 1)) {
            return 0;
        }
        // y = level + ln y is approached from below, so stopping early is safe.
        double total = level;
        for (int step = 0; step < 6; step++) {
            total = level + FastMath.log(total);
        }
        return total / cumulant;
    }

    private double bufferlessTwist(int slot, double calls) {
        if (link.traffic(slot) instanceof Packets) {
            // Packets have no bufferless problem. This makes the estimate the bound e^(−θ*·B) / load.
            return 1 / (Math.E * link.capacityBps());
        }
        if (calls * link.traffic(slot).peakBps() <= link.capacityBps()) {
            return Double.POSITIVE_INFINITY;
        }
        return IntStream.range(0, instant.twists.length)
                .boxed()
                .min(Comparator.comparingDouble(column ->
                        calls * instant.cumulants[column][slot] - instant.twists[column] * link.capacityBps()))
                .map(column -> instant.twists[column])
                .orElseThrow();
    }
}
