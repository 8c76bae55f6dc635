package dev.headroom.precompute.queueing.sources;

import dev.headroom.precompute.traffic.OnOff;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.FastMath;

/**
 * On-off calls under Doob's transform: with h(state) the mean of exp(twist × bits) over the rest of the window, a change
 * of state is h(new)/h(old) times as frequent. Changes are drawn by thinning.
 */
final class OnOffHistory extends History {
    private final OnOff source;
    private final double turnsOn;
    private final double turnsOff;

    // For each saddle: twist × peak, and the two eigenvalues of the twisted chain.
    private final double[] gain;
    private final double[] upper;
    private final double[] lower;

    private final double[] firstFavour;
    private final double[] startsOn;
    private final double[] logTotal;
    private int chosen;
    private int on;

    /** The calls that are on, and then the others. It need not be reset, as all calls are alike. */
    private int[] order = new int[0];

    private int[] placeInOrder = order;

    private double mostFavour;

    OnOffHistory(OnOff source, int calls, List<Saddle> saddles) {
        super(saddles, calls);
        this.source = source;
        turnsOn = 1 / source.meanOffSeconds();
        turnsOff = 1 / source.meanOnSeconds();
        gain = IntStream.range(0, saddles.size())
                .mapToDouble(saddle -> perBit(saddle) * source.peakBps())
                .toArray();
        upper = new double[gain.length];
        lower = new double[gain.length];
        firstFavour = new double[gain.length];
        startsOn = new double[gain.length];
        logTotal = new double[gain.length];
        for (int saddle = 0; saddle < gain.length; saddle++) {
            double half = (gain[saddle] - turnsOn - turnsOff) / 2;
            double larger = Math.abs(half) + Math.sqrt(half * half + turnsOn * gain[saddle]);
            upper[saddle] = half >= 0 ? larger : turnsOn * gain[saddle] / larger;
            lower[saddle] = half >= 0 ? -turnsOn * gain[saddle] / larger : -larger;
            double window = saddles.get(saddle).seconds();
            firstFavour[saddle] = favour(saddle, window);
            double onWeight = source.activity() * firstFavour[saddle];
            startsOn[saddle] = onWeight / (onWeight + 1 - source.activity());
            logTotal[saddle] =
                    logOff(saddle, window, fade(saddle, window)) + FastMath.log(onWeight + 1 - source.activity());
        }
    }

    @Override
    public void begin(int saddle, double framePhase, SplittableRandom random) {
        chosen = saddle;
        on = 0;
        for (int call = 0; call < calls; call++) {
            on += random.nextDouble() < startsOn[saddle] ? 1 : 0;
        }
        nextChange = 0;
        mostFavour = firstFavour[saddle];
        schedule(random);
    }

    @Override
    public double change(SplittableRandom random) {
        double draw = random.nextDouble() * mostRate();
        // h(on) / h(off) only falls as the window runs out, so its last value bounds it.
        mostFavour = favour(chosen, saddles.get(chosen).seconds() - nextChange);
        double rising = (calls - on) * turnsOn * mostFavour;
        on += draw < rising ? 1 : (draw - rising) * mostFavour < on * turnsOff ? -1 : 0;
        schedule(random);
        return 0;
    }

    @Override
    public double logBias(int saddle, double age, double bits) {
        double left = saddles.get(saddle).seconds() - age;
        double expected = 0;
        if (left > 0) {
            double fade = fade(saddle, left);
            expected = calls * logOff(saddle, left, fade) + on * FastMath.log(favourAt(saddle, fade));
        }
        return perBit(saddle) * bits + expected - calls * logTotal[saddle];
    }

    @Override
    public double callBps(int call) {
        if (order.length < calls) {
            order = IntStream.range(0, calls).toArray();
            placeInOrder = order.clone();
        }
        return placeInOrder[call] < on ? source.peakBps() : 0;
    }

    @Override
    public double changeCalls(SplittableRandom random, IntConsumer changed) {
        int before = on;
        change(random);
        if (on != before) {
            int border = Math.min(on, before);
            int place = on > before ? random.nextInt(before, calls) : random.nextInt(before);
            int call = order[place];
            order[place] = order[border];
            placeInOrder[order[place]] = place;
            order[border] = call;
            placeInOrder[call] = border;
            changed.accept(call);
        }
        return 0;
    }

    @Override
    public double startWork() {
        return 1 + calls / 16.0;
    }

    private void schedule(SplittableRandom random) {
        rateBps = on * source.peakBps();
        nextChange += random.nextExponential() / mostRate();
    }

    private double mostRate() {
        return (calls - on) * turnsOn * mostFavour + on * turnsOff;
    }

    /** h(on) / h(off), with this much of the window left. */
    private double favour(int saddle, double left) {
        return left <= 0 ? 1 : favourAt(saddle, fade(saddle, left));
    }

    private double favourAt(int saddle, double fade) {
        return 1 + gain[saddle] * (1 - fade) / (upper[saddle] * fade - lower[saddle]);
    }

    private double logOff(int saddle, double left, double fade) {
        return upper[saddle] * left
                + FastMath.log((upper[saddle] * fade - lower[saddle]) / (upper[saddle] - lower[saddle]));
    }

    private double fade(int saddle, double left) {
        double exponent = (lower[saddle] - upper[saddle]) * left;
        return exponent < -60 ? 0 : FastMath.exp(exponent);
    }
}
