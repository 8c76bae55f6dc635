package dev.headroom.precompute.queueing.manysources;

import dev.headroom.precompute.queueing.manysources.ManySources.Window;
import dev.headroom.precompute.traffic.Traffic;
import dev.headroom.protocol.table.CumulantGrid;
import dev.headroom.protocol.table.CumulantGrid.Bonus;
import dev.headroom.protocol.table.Ladder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.function.DoubleFunction;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.FastMath;

/** Makes the {@link CumulantGrid} of one model, from the windows and twists that matter in a range of rates. */
final class GridBuilder {
    /** Rows to either side of those that are needed at the rates looked at, for the rates between. */
    private static final int SPARE_ROWS = 2;

    /** The ratio of the rates looked at. */
    private static final double RATIO = 0.25;

    /** Some twists of a window, for the condition at a place. */
    private record Part(int condition, Window window, int first, int count) {
        IntStream columns() {
            return IntStream.range(first, first + count);
        }
    }

    private final ManySources top;
    private final List<ManySources> models;

    GridBuilder(ManySources top, DoubleFunction<ManySources> at, double leastBps) {
        this.top = top;
        models = DoubleStream.concat(
                        DoubleStream.iterate(top.link().capacityBps(), bps -> bps > leastBps * 1.1, bps -> bps * RATIO),
                        DoubleStream.of(leastBps))
                .mapToObj(at)
                .map(model -> top.on(model.link()))
                .toList();
    }

    /** See {@link ModelFamily#grids}. The first row keeps the load below 1. */
    CumulantGrid grid(List<Ladder.Rung<Function<ManySources, List<Condition>>>> conditions, Ladder<Double> lostBits) {
        List<Condition> first = conditions.get(0).value().apply(top);
        List<Part> parts = IntStream.range(0, first.size())
                .parallel()
                .mapToObj(place -> parts(place, first.get(place)))
                .flatMap(List::stream)
                .toList();
        double[] means = top.link().perClass(Traffic::meanBps);
        List<CumulantGrid.Row> rows = new ArrayList<>(List.of(new CumulantGrid.Row(
                Arrays.stream(means)
                        .mapToObj(mean -> Slope.above(1, any -> mean))
                        .toArray(float[][]::new),
                Bonus.NONE,
                CumulantGrid.Row.ALWAYS)));
        List<Slope> slopes = new ArrayList<>(List.of(new Slope(1, 0)));
        for (Part part : parts) {
            Condition condition = first.get(part.condition);
            rows.add(row(part, condition));
            part.columns().forEach(column -> slopes.add(slope(condition, part.window, column)));
        }
        List<Ladder.Rung<double[]>> tops = conditions.stream()
                .map(rung -> new Ladder.Rung<>(
                        rung.leastBps(), tops(parts, rung.value().apply(top))))
                .toList();
        return new CumulantGrid(
                Arrays.stream(means).map(FastMath::log).toArray(),
                rows,
                Slope.allowances(top.link().capacityBps(), tops, slopes, lostBits));
    }

    /** The worst window and its best twist move with the rate, so all between the first and the last are kept. */
    private List<Part> parts(int place, Condition condition) {
        List<Region.Needed> needed = models.stream()
                .map(model -> new Region(model.rows(condition)).needed())
                .toList();
        IntSummaryStatistics rows =
                needed.stream().flatMapToInt(at -> Arrays.stream(at.rows())).summaryStatistics();
        return IntStream.range(
                        Math.max(0, rows.getMin() - SPARE_ROWS),
                        Math.min(top.windows().size(), rows.getMax() + SPARE_ROWS + 1))
                .mapToObj(row -> {
                    IntSummaryStatistics columns = needed.stream()
                            .flatMapToInt(at -> Arrays.stream(at.columns().get(row)))
                            .summaryStatistics();
                    Window window = top.windows().get(row);
                    return columns.getCount() == 0
                            ? new Part(place, window, 0, 1)
                            : new Part(place, window, columns.getMin(), columns.getMax() - columns.getMin() + 1);
                })
                .toList();
    }

    private CumulantGrid.Row row(Part part, Condition condition) {
        float[][] cumulants = new float[top.link().classes().size()][];
        Arrays.setAll(
                cumulants,
                classIndex ->
                        Slope.above(part.count, column -> part.window.cumulants()[part.first + column][classIndex]));
        return new CumulantGrid.Row(cumulants, condition.bonus(), condition.onlyWith());
    }

    private Slope slope(Condition condition, Window window, int column) {
        return condition.bonus() == Bonus.NONE
                ? Slope.ofChance(window.seconds(), window.twists()[column])
                : Slope.ofLoss(top.modelled(), window.seconds(), window.twists()[column], condition.fillWeight());
    }

    private double[] tops(List<Part> parts, List<Condition> conditions) {
        return DoubleStream.concat(
                        DoubleStream.of(Scales.MAX_LOAD * top.link().capacityBps()),
                        parts.stream()
                                .flatMapToDouble(part -> part.columns()
                                        .mapToDouble(column ->
                                                top.allowance(conditions.get(part.condition), part.window, column))))
                .toArray();
    }
}
