package dev.headroom.precompute.queueing.sources;

import dev.headroom.precompute.traffic.OnOff;
import dev.headroom.protocol.table.Envelope;
import java.util.List;
import java.util.Optional;
import org.apache.commons.math3.util.FastMath;

/** A call that turns on and off as a Markov chain. */
record OnOffModel(OnOff traffic) implements SourceModel {
    /** π · exp((Q + sH)t) · 1 for the two-state chain, from its two eigenvalues. */
    @Override
    public Cumulant fluid(double windowSeconds) {
        double turnsOn = windowSeconds / traffic.meanOffSeconds();
        return twist -> {
            double gain = twist * traffic.peakBps();
            double trace = gain - turnsOn - windowSeconds / traffic.meanOnSeconds();
            double gap = Math.sqrt(trace * trace + 4 * turnsOn * gain);
            double largest = trace >= 0 ? (trace + gap) / 2 : 2 * turnsOn * gain / (gap - trace);
            double mean = traffic.activity() * gain;
            return Math.max(mean, largest + FastMath.log1p((largest - mean) / gap * FastMath.expm1(-gap)));
        };
    }

    @Override
    public double memorySeconds() {
        return 10 * traffic.meanOnSeconds() * (1 - traffic.activity());
    }

    @Override
    public double meanBurstSeconds(double capacityBps) {
        return traffic.meanOnSeconds();
    }

    @Override
    public Optional<Envelope> envelope() {
        return Optional.empty();
    }

    @Override
    public History history(int calls, List<Saddle> saddles) {
        return new OnOffHistory(traffic, calls, saddles);
    }
}
