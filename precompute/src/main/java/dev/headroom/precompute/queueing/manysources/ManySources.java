package dev.headroom.precompute.queueing.manysources;

import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.traffic.Traffic;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.apache.commons.math3.util.FastMath;

/**
 * The many-sources estimate of loss, and the mixes whose estimate meets a target. For a window t and a twist θ it is
 *
 * <pre>exp(Σ nᵢ Λᵢ(θ, t) − θ(C + B/t)) · min(C, w · B/t + 1/(e·θ)) / m</pre>
 *
 * with m the mean rate: the chance of an overflow, times the rate of loss during one. A mix's estimate is that of its
 * worst window, at that window's best twist. The fill weight w is 1 unless calibration finds a better one.
 */
public final class ManySources {
    /** The exponent is convex in the twist, so once it has risen this far past its least it will not come back. */
    private static final double RISE = 5;

    /** The cumulants {@code [twist][class]} of one window. */
    private record Window(double seconds, double[] twists, double[][] cumulants) {}

    /** A window at its best twist; a mix overflows in it with a chance of about e^−exponent. */
    public record Saddle(double seconds, double twist, double exponent) {}

    private final Link link;
    private final List<Window> windows;

    /** With {@code cells}, calls send whole cells at random phases; else they are fluid. Contracts never fit. */
    public ManySources(Link link, boolean cells) {
        this.link = link;
        windows = Arrays.stream(Scales.windows(link, cells))
                .parallel()
                .mapToObj(seconds -> window(seconds, cells))
                .toList();
    }

    public Link link() {
        return link;
    }

    public double estimate(int[] mix, double fillWeight) {
        double worst = Double.NEGATIVE_INFINITY;
        for (Window window : windows) {
            double best = Double.POSITIVE_INFINITY;
            for (int column = 0; column < window.twists.length; column++) {
                double logRate = logChance(window, column, mix)
                        + logLossRate(link, window.seconds, window.twists[column], fillWeight);
                if (!(logRate < best + RISE)) {
                    break;
                }
                best = Math.min(best, logRate);
            }
            worst = Math.max(worst, best);
        }
        return FastMath.exp(worst) / link.total(mix, Traffic::meanBps);
    }

    /** Every window's saddle, the likeliest first. */
    public List<Saddle> saddles(int[] mix) {
        List<Saddle> saddles = new ArrayList<>();
        for (Window window : windows) {
            Saddle best = new Saddle(window.seconds, 0, 0);
            for (int column = 0; column < window.twists.length; column++) {
                double exponent = -logChance(window, column, mix);
                best = exponent > best.exponent ? new Saddle(window.seconds, window.twists[column], exponent) : best;
            }
            saddles.add(best);
        }
        saddles.sort(Comparator.comparingDouble(Saddle::exponent));
        return saddles;
    }

    /**
     * Each condition is solved for every class alone, and joined by a plane. As ln m is concave the plane errs on the
     * safe side, so a mix also stays safe when the calls that dilute its loss ratio leave.
     */
    public Region region(double target, double fillWeight) {
        double[] means = link.perClass(Traffic::meanBps);
        double[] logMeans = Arrays.stream(means).map(FastMath::log).toArray();
        List<List<double[]>> rows = new ArrayList<>();
        rows.add(List.of(Arrays.stream(means)
                .map(mean -> Scales.MAX_LOAD * link.capacityBps() / mean)
                .toArray()));
        for (Window window : windows) {
            List<double[]> row = new ArrayList<>();
            for (int column = 0; column < window.twists.length; column++) {
                double allowance = logAllowance(link, window.seconds, window.twists[column], target, fillWeight);
                double[] callsAlone = new double[means.length];
                for (int slot = 0; slot < callsAlone.length; slot++) {
                    callsAlone[slot] = mostCalls(window.cumulants[column][slot], allowance + logMeans[slot]);
                }
                row.add(callsAlone);
            }
            rows.add(row);
        }
        return new Region(rows);
    }

    /** What Σ nᵢ Λᵢ − ln m may reach. */
    static double logAllowance(Link link, double seconds, double twist, double target, double fillWeight) {
        return twist * (link.capacityBps() + link.bufferBits() / seconds)
                + FastMath.log(target)
                - logLossRate(link, seconds, twist, fillWeight);
    }

    /** A buffer on its way to an overflow fills at B/t; without one, the mean excess rate is at most 1/(e·θ). */
    private static double logLossRate(Link link, double seconds, double twist, double fillWeight) {
        return FastMath.log(
                Math.min(link.capacityBps(), fillWeight * link.bufferBits() / seconds + 1 / (Math.E * twist)));
    }

    private double logChance(Window window, int column, int[] mix) {
        double sum = -window.twists[column] * (link.capacityBps() + link.bufferBits() / window.seconds);
        for (int slot = 0; slot < mix.length; slot++) {
            sum += mix[slot] == 0 ? 0 : mix[slot] * window.cumulants[column][slot];
        }
        return sum;
    }

    private Window window(double seconds, boolean cells) {
        double[] twists = Scales.twists(link, seconds);
        List<Cumulant> ofClasses = link.classes().stream()
                .map(entry ->
                        cells ? Cumulant.ofCells(entry.traffic(), seconds) : Cumulant.of(entry.traffic(), seconds))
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

    /** The largest n with n · cumulant − ln n ≤ allowance, or 0 if there is none. */
    private static double mostCalls(double cumulant, double allowance) {
        double level = allowance - FastMath.log(cumulant);
        // n · cumulant = level + ln(n · cumulant) is approached from below, so stopping early is safe.
        return level > 1 ? (level + FastMath.log(level + FastMath.log(level))) / cumulant : 0;
    }
}
