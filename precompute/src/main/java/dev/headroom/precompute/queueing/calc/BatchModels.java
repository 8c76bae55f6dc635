package dev.headroom.precompute.queueing.calc;

import dev.headroom.precompute.queueing.batch.BatchQueue;
import dev.headroom.precompute.traffic.Distribution;
import dev.headroom.protocol.BadInputException;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.IntStream;

/** The formulas for batch arrivals. */
final class BatchModels {
    private static final double MAX_TRANSIENT_STEPS = 1e11;

    static final Model BATCH = new Model(
            "batch",
            "A slotted queue with batch arrivals (Tran-Gia and Ahmadi): batch and data-unit loss.",
            "--gap-mean 8 --gap-cv 1.5 --size-mean 4 --size-cv 1 --places 32 --policy 1",
            Model.inputs("""
                    gap-mean: The mean number of slots between batches.
                    gap-cv: Its coefficient of variation; 0 is constant.
                    gap: In place of those: constant:N, uniform:A:B, binomial:N:P, negative-binomial:MEAN:CV or table:N=WEIGHT,...
                    size-mean: The mean number of units in a batch.
                    size-cv: Its coefficient of variation; 0 is constant.
                    size: In place of those: a distribution, as for --gap.
                    places: Waiting places, S; the system holds S + 1.
                    policy: 1 (the default) fills the free places; 2 rejects a batch that does not fit.
                    batch: Optional: the results for this batch, counted from 1, and not the steady ones.
                    start: With --batch: the units that the first batch finds; by default 0.
                    """),
            BatchModels::batch);

    static final Model CROSSBAR = new Model(
            "crossbar",
            "One output queue of an N x N crossbar with Bernoulli inputs (Tran-Gia and Ahmadi).",
            "--ports 16 --load 0.8 --places 28",
            Model.inputs("""
                    ports: N.
                    load: The chance in a slot that an input has a cell.
                    places: Waiting places, S; the system holds S + 1.
                    """),
            BatchModels::crossbar);

    private BatchModels() {}

    private static Map<String, Object> batch(Inputs in) {
        BatchQueue queue = new BatchQueue(
                distribution(in, "gap"),
                distribution(in, "size"),
                places(in),
                in.has("policy") && in.whole("policy", 1, 2) == 2);
        return results(queue, in.has("batch") ? transientStates(queue, in) : in.made("places", queue::steadyStates));
    }

    private static Map<String, Object> crossbar(Inputs in) {
        int ports = in.whole("ports", 1, Distribution.MAX_VALUE);
        double load = in.number("load", chance -> chance >= 1e-15 && chance <= 1, "a chance above 0 and at most 1");
        BatchQueue queue =
                new BatchQueue(Distribution.constant(1), Distribution.binomial(ports, load / ports), places(in), false);
        return results(queue, in.made("places", queue::steadyStates));
    }

    private static int places(Inputs in) {
        return in.whole("places", 0, BatchQueue.MAX_PLACES);
    }

    private static double[] transientStates(BatchQueue queue, Inputs in) {
        double[] states = new double[queue.places() + 2];
        states[in.has("start") ? in.whole("start", 0, queue.places() + 1) : 0] = 1;
        double stepsEach = (double) states.length
                * (Math.min(states.length, queue.sizes().max())
                        + Math.min(states.length, queue.gaps().max()));
        for (int left = in.whole("batch", 1, (int) Math.min(1e6, 1 + MAX_TRANSIENT_STEPS / stepsEach));
                left > 1;
                left--) {
            states = queue.next(states);
        }
        return states;
    }

    private static Map<String, Object> results(BatchQueue queue, double[] states) {
        BatchQueue.Losses losses = queue.losses(states);
        Map<String, Object> results = new LinkedHashMap<>();
        results.put("load", queue.load());
        results.put("batch_loss", losses.batchLoss());
        results.put("unit_loss", losses.unitLoss());
        results.put(
                "mean_found",
                IntStream.range(0, states.length)
                        .mapToDouble(units -> units * states[units])
                        .sum());
        results.put("states", states);
        return results;
    }

    private static Distribution distribution(Inputs in, String name) {
        if (!in.has(name)) {
            return in.made(
                    name + "-cv",
                    () -> Distribution.withMoments(in.positive(name + "-mean"), in.zeroOrMore(name + "-cv")));
        }
        if (in.has(name + "-mean") || in.has(name + "-cv")) {
            throw new BadInputException("give either --" + name + ", or --" + name + "-mean and --" + name + "-cv");
        }
        String[] parts = in.text(name).split(":", 2);
        String rest = parts.length == 2 ? parts[1] : "";
        Distribution distribution = in.made(
                name,
                () -> parts[0].equals("table")
                        ? Distribution.table(Inputs.weights(rest))
                        : Distribution.named(parts[0], Inputs.numbers(rest, ":")));
        if (distribution.mean() == 0) {
            throw in.needs(name, "a mean above 0");
        }
        return distribution;
    }
}
