package dev.headroom.precompute.queueing.manysources;

import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.queueing.sources.Cumulant;
import dev.headroom.precompute.queueing.sources.Saddle;
import dev.headroom.precompute.queueing.sources.SourceModel;
import dev.headroom.precompute.traffic.Traffic;
import dev.headroom.protocol.table.CumulantGrid.Bonus;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.DoubleFunction;
import java.util.function.DoubleUnaryOperator;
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
    record Window(double seconds, double[] twists, double[][] cumulants) {}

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

    private ManySources(ManySources original, Link link) {
        this.link = link;
        packets = original.packets;
        modelled = packets ? inWholePackets(link) : link;
        sources = original.sources;
        windows = original.windows;
    }

    /** For the same classes at a lower rate, with the same windows and twists. Costs next to nothing. */
    ManySources on(Link lower) {
        return new ManySources(this, lower);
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

    Link modelled() {
        return modelled;
    }

    List<Window> windows() {
        return windows;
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
                        + FastMath.log(lossBps(modelled, window.seconds, window.twists[column], fillWeight));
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

    /** The mixes that meet a condition, and have a load below 1 if it is on the loss ratio. */
    public Region region(Condition condition) {
        List<List<double[]>> rows = new ArrayList<>(rows(condition));
        if (condition.bonus() != Bonus.LOG_MEAN) {
            return new Region(rows).pruned().orWithout(condition.onlyWith());
        }
        rows.add(0, List.of(link.perClass(traffic -> Scales.MAX_LOAD * link.capacityBps() / traffic.meanBps())));
        return new Region(rows);
    }

    /**
     * For each window and twist, the calls of each class alone that meet a condition; it is linear between those limits. As ln m is
     * concave that errs on the safe side, so a mix also stays safe when the calls that dilute its loss ratio leave.
     */
    List<List<double[]>> rows(Condition condition) {
        double[] logMeans = link.perClass(traffic -> FastMath.log(traffic.meanBps()));
        List<List<double[]>> rows = new ArrayList<>();
        for (Window window : windows) {
            List<double[]> row = new ArrayList<>();
            for (int column = 0; column < window.twists.length; column++) {
                double allowance = allowance(condition, window, column);
                double[] cumulants = window.cumulants[column];
                double[] callsAlone = new double[logMeans.length];
                Arrays.setAll(
                        callsAlone,
                        classIndex -> condition.bonus() == Bonus.LOG_MEAN
                                ? mostCalls(cumulants[classIndex], allowance + logMeans[classIndex])
                                : allowance > 0 ? allowance / cumulants[classIndex] : 0);
                row.add(callsAlone);
            }
            rows.add(row);
        }
        return rows;
    }

    double allowance(Condition condition, Window window, int column) {
        double twist = window.twists[column];
        if (condition.bonus() != Bonus.NONE) {
            return logAllowance(modelled, window.seconds, twist, condition.target(), condition.fillWeight());
        }
        return logChanceAllowance(modelled, window.seconds, twist, condition.target())
                - sources.get(condition.onlyWith())
                        .logLift(twist, window.seconds, window.cumulants[column][condition.onlyWith()]);
    }

    /** What Σ nᵢ Λᵢ may reach, for an overflow to have at most this chance. */
    static double logChanceAllowance(Link link, double seconds, double twist, double chance) {
        return twist * (link.capacityBps() + link.bufferBits() / seconds) + FastMath.log(chance);
    }

    /** What Σ nᵢ Λᵢ − ln m may reach. */
    public static double logAllowance(Link link, double seconds, double twist, double target, double fillWeight) {
        return logChanceAllowance(link, seconds, twist, target)
                - FastMath.log(lossBps(link, seconds, twist, fillWeight));
    }

    /** A buffer on its way to an overflow fills at B/t; without one, the mean excess rate is at most 1/(e·θ). */
    static double lossBps(Link link, double seconds, double twist, double fillWeight) {
        return Math.min(link.capacityBps(), fillWeight * link.bufferBits() / seconds + 1 / (Math.E * twist));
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
