package dev.headroom.precompute.queueing.manysources;

import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.queueing.sources.Cumulant;
import dev.headroom.precompute.queueing.sources.Saddle;
import dev.headroom.precompute.queueing.sources.SourceModel;
import dev.headroom.precompute.traffic.Traffic;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.DoubleFunction;
import java.util.function.DoubleUnaryOperator;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.IntStream;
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

    private final Link link;
    private final boolean packets;

    /** The link as the estimate sees it, whose buffer may differ from the real one. */
    private final Link modelled;

    private final List<SourceModel> sources;
    private final List<Window> windows;

    /** With {@code packets}, calls send whole packets at random phases; else they are fluid. Contracts never fit. */
    public ManySources(Link link, boolean packets) {
        this.link = link;
        this.packets = packets;
        modelled = packets ? inWholePackets(link) : link;
        sources = link.classes().stream()
                .map(entry -> SourceModel.of(entry.traffic()))
                .toList();
        windows = Arrays.stream(Scales.windows(modelled, packets))
                .parallel()
                .mapToObj(this::window)
                .toList();
    }

    /** Equal packets use only whole places of the buffer, and even a link without one holds the packet being sent. */
    private static Link inWholePackets(Link link) {
        double bits = link.smallestPacketBits();
        return link.withBuffer(Math.max(
                bits, link.hasEqualPackets() ? Math.floor(link.bufferBits() / bits + 1e-9) * bits : link.bufferBits()));
    }

    public Link link() {
        return link;
    }

    public boolean inPackets() {
        return packets;
    }

    public double estimate(int[] mix, double fillWeight) {
        double worst = Double.NEGATIVE_INFINITY;
        for (Window window : windows) {
            double best = Double.POSITIVE_INFINITY;
            for (int column = 0; column < window.twists.length; column++) {
                double logRate = logChance(window, column, mix, modelled.bufferBits())
                        + logLossRate(modelled, window.seconds, window.twists[column], fillWeight);
                if (!(logRate < best + RISE)) {
                    break;
                }
                best = Math.min(best, logRate);
            }
            worst = Math.max(worst, best);
        }
        return FastMath.exp(worst) / link.total(mix, Traffic::meanBps);
    }

    /** Every window's saddle for an overflow of the buffer, the likeliest first. */
    public List<Saddle> saddles(int[] mix) {
        return saddles(seconds -> mix, seconds -> modelled.bufferBits());
    }

    /** The same where the calls that count, and the backlog that they must bring about, depend on the window's length. */
    public List<Saddle> saddles(DoubleFunction<int[]> mixes, DoubleUnaryOperator backlogBits) {
        List<Saddle> saddles = new ArrayList<>();
        for (Window window : windows) {
            int[] mix = mixes.apply(window.seconds);
            Saddle best = new Saddle(window.seconds, 0, 0);
            for (int column = 0; column < window.twists.length; column++) {
                double exponent = -logChance(window, column, mix, backlogBits.applyAsDouble(window.seconds));
                best = exponent > best.exponent() ? new Saddle(window.seconds, window.twists[column], exponent) : best;
            }
            saddles.add(best);
        }
        saddles.sort(Comparator.comparingDouble(Saddle::exponent));
        return saddles;
    }

    /**
     * The mixes whose estimated loss meets the target. Each condition is solved for every class alone, and is linear
     * between those limits. As ln m is concave that errs on the safe side, so a mix also stays safe when the calls that
     * dilute its loss ratio leave.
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
                double allowance = logAllowance(modelled, window.seconds, window.twists[column], target, fillWeight);
                double[] callsAlone = new double[means.length];
                for (int classIndex = 0; classIndex < callsAlone.length; classIndex++) {
                    callsAlone[classIndex] =
                            mostCalls(window.cumulants[column][classIndex], allowance + logMeans[classIndex]);
                }
                row.add(callsAlone);
            }
            rows.add(row);
        }
        return new Region(rows);
    }

    /** The mixes that have no call of this class, or in which the link loses at most this many bits a second. */
    public Region regionByRate(int classIndex, double lossBps, double fillWeight) {
        return ownRegion(
                classIndex,
                (window, column) -> logAllowance(modelled, window.seconds, window.twists[column], lossBps, fillWeight));
    }

    /** The mixes that have no call of this class, or in which its packets meet an overflow with at most this chance. */
    public Region regionByChance(int classIndex, double chance) {
        return ownRegion(
                classIndex,
                (window, column) -> logChanceAllowance(modelled, window.seconds, window.twists[column], chance)
                        - sources.get(classIndex)
                                .logLift(window.twists[column], window.seconds, window.cumulants[column][classIndex]));
    }

    private Region ownRegion(int classIndex, ToDoubleBiFunction<Window, Integer> allowances) {
        return new Region(windows.stream()
                        .map(window -> IntStream.range(0, window.twists.length)
                                .mapToObj(column -> {
                                    double allowance = allowances.applyAsDouble(window, column);
                                    return Arrays.stream(window.cumulants[column])
                                            .map(cumulant -> allowance > 0 ? allowance / cumulant : 0)
                                            .toArray();
                                })
                                .toList())
                        .toList())
                .pruned()
                .orWithout(classIndex);
    }

    /** What Σ nᵢ Λᵢ may reach, for an overflow to have at most this chance. */
    static double logChanceAllowance(Link link, double seconds, double twist, double chance) {
        return twist * (link.capacityBps() + link.bufferBits() / seconds) + FastMath.log(chance);
    }

    /** What Σ nᵢ Λᵢ − ln m may reach. */
    public static double logAllowance(Link link, double seconds, double twist, double target, double fillWeight) {
        return logChanceAllowance(link, seconds, twist, target) - logLossRate(link, seconds, twist, fillWeight);
    }

    /** A buffer on its way to an overflow fills at B/t; without one, the mean excess rate is at most 1/(e·θ). */
    private static double logLossRate(Link link, double seconds, double twist, double fillWeight) {
        return FastMath.log(
                Math.min(link.capacityBps(), fillWeight * link.bufferBits() / seconds + 1 / (Math.E * twist)));
    }

    private double logChance(Window window, int column, int[] mix, double backlogBits) {
        double sum = -window.twists[column] * (link.capacityBps() + backlogBits / window.seconds);
        for (int classIndex = 0; classIndex < mix.length; classIndex++) {
            sum += mix[classIndex] == 0 ? 0 : mix[classIndex] * window.cumulants[column][classIndex];
        }
        return sum;
    }

    private Window window(double seconds) {
        double[] twists = Scales.twists(modelled, seconds);
        List<Cumulant> ofClasses = sources.stream()
                .map(source -> packets ? source.inPackets(seconds) : source.fluid(seconds))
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
