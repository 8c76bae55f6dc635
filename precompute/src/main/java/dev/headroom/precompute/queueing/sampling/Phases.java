package dev.headroom.precompute.queueing.sampling;

import dev.headroom.precompute.queueing.sources.Cumulant;
import dev.headroom.precompute.queueing.sources.History;
import dev.headroom.precompute.queueing.sources.Saddle;
import dev.headroom.precompute.traffic.Traffic;
import java.util.SplittableRandom;
import org.apache.commons.math3.util.FastMath;

/**
 * Turns the rates of one class's calls into packets. A call's phase is the share of a packet that it has earned since its last
 * one. A saddle favours the phases that put one more packet into its window, if the call is likely to keep its rate that long.
 */
final class Phases {
    /** The work of visiting one call. */
    private static final double CALL_WORK = 0.1;

    private final Traffic traffic;
    private final TwistedPast past;
    private final History history;
    private final EarlierPackets arrivals;

    // For each call: its phase and its packets a second, both now and at the age that it has been followed to.
    private final double[] firstPhases;
    private final double[] firstRates;
    private final double[] phases;
    private final double[] rates;
    private final double[] ages;

    /** Poisson packets have no phase, and come from their history whole. */
    Phases(Traffic traffic, int calls, TwistedPast past, int history, EarlierPackets arrivals) {
        this.traffic = traffic;
        this.past = past;
        this.history = past.histories[history];
        this.arrivals = arrivals;
        phases = new double[this.history.largestBits() > 0 ? 0 : calls];
        rates = phases.clone();
        ages = phases.clone();
        firstPhases = phases.clone();
        firstRates = phases.clone();
    }

    /** The saddle for a class's rates: it favours a sending call as much as that call's packets are favoured on average. */
    static Saddle forRates(Traffic traffic, Saddle saddle) {
        if (saddle.seconds() > traffic.burstSeconds()) {
            return saddle;
        }
        double packets = traffic.sendingBps() * saddle.seconds() / traffic.packetBits();
        double perPacket = saddle.perBit() * traffic.packetBits();
        double logFavour = Math.floor(packets) * perPacket + Cumulant.logMix(packets % 1, perPacket);
        return new Saddle(saddle.seconds(), logFavour / traffic.sendingBps(), saddle.exponent());
    }

    /** With {@code tagged}, one call, picked by its rate, has just earned a whole packet. */
    void begin(int saddle, boolean tagged, SplittableRandom random) {
        double seconds = past.saddles.get(saddle).seconds();
        double favour = favour(saddle);
        double pick = tagged ? (1 - random.nextDouble()) * history.rateBps() * (1 - 1e-9) : 0;
        for (int call = 0; call < phases.length; call++) {
            double bps = history.callBps(call);
            rates[call] = bps / traffic.packetBits();
            double part = rates[call] * seconds - Math.floor(rates[call] * seconds);
            double draw = random.nextDouble() * (1 + part * (favour - 1));
            boolean picked = pick > 0 && pick <= bps;
            pick -= bps;
            phases[call] = picked ? 1 : draw < part * favour ? draw / favour : draw - part * (favour - 1);
            firstPhases[call] = phases[call];
            firstRates[call] = picked ? 0 : rates[call];
            ages[call] = 0;
        }
        past.work += 2 * CALL_WORK * phases.length;
    }

    /** Sends every call's packets up to the past's age. */
    void catchUp() {
        for (int call = 0; call < phases.length; call++) {
            catchUp(call);
        }
    }

    /** The same for one call, which then goes on at its history's rate. */
    void catchUp(int call) {
        double earned = rates[call] * (past.age - ages[call]);
        for (; phases[call] < earned; phases[call]++) {
            arrivals.add(ages[call] + phases[call] / rates[call], traffic.packetBits());
        }
        phases[call] -= earned;
        ages[call] = past.age;
        rates[call] = history.callBps(call) / traffic.packetBits();
        past.work += CALL_WORK;
    }

    /** The logarithm of how much likelier a saddle makes the phases that were drawn. */
    double logBias(int saddle) {
        double seconds = past.saddles.get(saddle).seconds();
        double favour = favour(saddle);
        double logBias = 0;
        double bias = 1;
        for (int call = 0; call < phases.length && favour > 1; call++) {
            double part = firstRates[call] * seconds - Math.floor(firstRates[call] * seconds);
            bias *= (firstPhases[call] < part ? favour : 1) / (1 + part * (favour - 1));
            if (bias < 1e-100 || bias > 1e100) {
                logBias += FastMath.log(bias);
                bias = 1;
            }
        }
        past.work += favour > 1 ? CALL_WORK * phases.length : 0;
        return logBias + FastMath.log(bias);
    }

    private double favour(int saddle) {
        Saddle chosen = past.saddles.get(saddle);
        return chosen.seconds() > traffic.burstSeconds()
                ? 1
                : FastMath.exp(Math.min(100, chosen.perBit() * traffic.packetBits()));
    }
}
