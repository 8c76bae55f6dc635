package dev.headroom.precompute.queueing.calc;

import dev.headroom.precompute.queueing.pbs.SharedBuffer;
import dev.headroom.precompute.queueing.pbs.SharingSize;
import dev.headroom.precompute.queueing.pbs.SharingSolution;
import dev.headroom.precompute.traffic.ServiceTime;
import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.UserText;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;

/** The formulas for partial buffer sharing. */
final class SharingModels {
    private static final String TRAFFIC = """
            rate1: Cells of high priority in a unit of time.
            rate2: Cells of low priority in a unit of time.
            feedback: The chance that an attempt must be repeated; by default 0.
            service: The mean time of an attempt, or a table of TIME=WEIGHT,...
            shape: constant (the default), exponential or erlang:STAGES.
            """;

    static final Model PBS = new Model(
            "pbs",
            "Partial buffer sharing (Ahn and Lee): states, losses, queue lengths and waits.",
            "--rate1 1 --rate2 2 --feedback 0.01 --threshold 3 --places 5 --service 0.3",
            Model.inputs(TRAFFIC + """
                    threshold: Low priority is lost once this many cells wait, T.
                    places: Waiting places, without the one in service, K.
                    """),
            SharingModels::solve);

    static final Model PBS_SIZE = new Model(
            "pbs-size",
            "Partial buffer sharing: the smallest buffer and threshold that meet two loss limits.",
            "--rate1 0.4 --rate2 0.6 --feedback 0.01 --service 0.9 --limit1 1e-5 --limit2 1e-3",
            Model.inputs(TRAFFIC + """
                    limit1: The most loss for high priority.
                    limit2: The most loss for low priority.
                    """),
            SharingModels::size);

    private SharingModels() {}

    private static Map<String, Object> solve(Inputs in) {
        int places = in.whole("places", 1, SharedBuffer.MAX_PLACES);
        SharedBuffer buffer = traffic(in).sized(in.whole("threshold", 1, places), places);
        SharingSolution solution = new SharingSolution(buffer);
        Map<String, Object> results = losses(solution, new LinkedHashMap<>());
        results.put("mean_in_system", solution.meanInSystem());
        results.put("mean_waiting", solution.meanWaiting());
        addWaits(results, "1", solution, places, buffer.totalService());
        addWaits(results, "2", solution, buffer.threshold(), buffer.totalService());
        results.put("states", solution.states());
        return results;
    }

    private static void addWaits(
            Map<String, Object> results, String priority, SharingSolution solution, int mostFound, double service) {
        double wait = solution.meanWait(mostFound);
        results.put("wait" + priority, wait);
        results.put("sojourn" + priority, wait + service);
        solution.approximateWait(mostFound).ifPresent(approximate -> {
            results.put("approximate_wait" + priority, approximate);
            results.put("approximate_sojourn" + priority, approximate + service);
        });
    }

    private static Map<String, Object> size(Inputs in) {
        SharedBuffer best = SharingSize.smallest(traffic(in), in.fraction("limit1"), in.fraction("limit2"))
                .orElseThrow(() -> new BadInputException("no buffer of up to " + SharingSize.MAX_PLACES
                        + " places meets both limits; lower the rates or raise the limits"));
        Map<String, Object> results = new LinkedHashMap<>();
        results.put("threshold", best.threshold());
        results.put("places", best.places());
        return losses(new SharingSolution(best), results);
    }

    private static Map<String, Object> losses(SharingSolution solution, Map<String, Object> results) {
        results.put("loss1", solution.highLoss());
        results.put("loss2", solution.lowLoss());
        return results;
    }

    private static SharedBuffer traffic(Inputs in) {
        double feedback = in.has("feedback")
                ? in.number("feedback", chance -> chance >= 0 && chance < 1, "a chance from 0 to below 1")
                : 0;
        SharedBuffer traffic =
                new SharedBuffer(in.zeroOrMore("rate1"), in.zeroOrMore("rate2"), feedback, 1, 1, service(in));
        double longest = traffic.service() instanceof ServiceTime.Tabulated table
                ? Arrays.stream(table.times()).max().orElseThrow()
                : traffic.service().mean();
        if (traffic.rate() == 0 || traffic.rate() * longest > SharedBuffer.MAX_LOAD) {
            throw new BadInputException("(--rate1 + --rate2) x --service must be above 0 and at most 100, got "
                    + UserText.number(traffic.rate() * longest));
        }
        return traffic;
    }

    private static ServiceTime service(Inputs in) {
        if (in.text("service").contains("=")) {
            if (in.has("shape")) {
                throw in.needs("service", "a mean where --shape is given");
            }
            return in.made("service", () -> ServiceTime.Tabulated.of(Inputs.weights(in.text("service"))));
        }
        String shape = in.has("shape") ? in.text("shape") : "constant";
        if (shape.equals("constant")) {
            return ServiceTime.Tabulated.constant(in.positive("service"));
        }
        if (!shape.matches("exponential|erlang:([1-9]\\d{0,2}|1000)")) {
            throw in.needs(
                    "shape",
                    "constant, exponential or erlang:STAGES with 1 to " + ServiceTime.Erlang.MAX_STAGES + " stages");
        }
        return new ServiceTime.Erlang(
                shape.equals("exponential") ? 1 : Integer.parseInt(shape.substring("erlang:".length())),
                in.positive("service"));
    }
}
