package dev.headroom.controller.service;

import dev.headroom.protocol.Priority;
import dev.headroom.protocol.table.BurstTable;
import dev.headroom.protocol.table.ContractGrid;
import dev.headroom.protocol.table.Envelope;
import dev.headroom.protocol.table.LinkPolicy;
import dev.headroom.protocol.table.LinkTable;
import dev.headroom.protocol.table.OwnerLimits;
import dev.headroom.protocol.table.Rule;
import dev.headroom.protocol.table.Shrinking;
import dev.headroom.protocol.table.Signalling;
import dev.headroom.protocol.table.Tables;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Tables for the simulation. Names come in a random order, so that ids would differ from one set to the next. */
final class RandomTables {
    /** The last link, and the last class, are missing from some tables. */
    static final List<String> LINKS = List.of("east", "west", "north", "south", "spur");

    static final List<String> CLASSES = List.of("a", "b", "c", "d", "e", "f", "g", "h", "i", "j");

    private static final double CELL_BITS = 424;
    private static final double CELLS_PER_SECOND = 400_000;

    static final double CAPACITY_BPS = CELL_BITS * CELLS_PER_SECOND;

    private final SplittableRandom random;
    private final boolean grids;

    /** Without {@code grids}, descriptors are judged by a plain sum of their peak rates. */
    RandomTables(SplittableRandom random, boolean grids) {
        this.random = random;
        this.grids = grids;
    }

    /** In cells a second. */
    static int meanRate(int trafficClass) {
        return 100 * (trafficClass + 1);
    }

    static Priority priority(SplittableRandom random) {
        int setup = random.nextInt(Priority.WEAKEST + 1);
        return new Priority(setup, random.nextInt(4) == 0 ? random.nextInt(setup + 1) : setup);
    }

    Tables next() {
        List<String> classes = some(CLASSES);
        List<String> links = some(LINKS);
        return new Tables(
                classes.stream()
                        .map(name -> new Tables.ClassEntry(
                                name,
                                "",
                                CELL_BITS * meanRate(CLASSES.indexOf(name)),
                                random.nextInt(6) == 0 ? priority(random) : null))
                        .toList(),
                links.stream()
                        .map(name -> new Tables.LinkEntry(name, links.indexOf(name)))
                        .toList(),
                links.stream()
                        .map(link -> table(
                                some(CLASSES).stream().filter(classes::contains).toList(), classes))
                        .toList(),
                new OwnerLimits(
                        Map.of("owner-" + random.nextInt(12), random.nextInt(200, 350)), random.nextInt(350, 1000)));
    }

    private List<String> some(List<String> names) {
        List<String> chosen = new ArrayList<>(names.subList(0, names.size() - (random.nextInt(8) == 0 ? 1 : 0)));
        Collections.shuffle(chosen, new Random(random.nextLong()));
        return chosen;
    }

    private LinkTable table(List<String> carried, List<String> classes) {
        int[] rates = carried.stream()
                .mapToInt(name -> meanRate(CLASSES.indexOf(name)))
                .toArray();
        List<Rule.Row> rows = Stream.generate(() -> new Rule.Row(
                        random.longs(3, 250_000, 600_000).toArray(),
                        Arrays.stream(rates)
                                .mapToObj(rate ->
                                        random.longs(3, rate, rate + 200).toArray())
                                .toArray(long[][]::new)))
                .limit(3)
                .toList();
        List<LinkTable.Quota> quotas = Stream.generate(() -> random.nextInt(5) == 0
                        ? new LinkTable.Quota(random.nextInt(40, 120), random.nextInt(40))
                        : LinkTable.Quota.NONE)
                .limit(rates.length)
                .toList();
        LinkTable table = new LinkTable(
                "test",
                CAPACITY_BPS,
                random.nextInt(500, 1200),
                carried.stream().map(classes::indexOf).toList(),
                quotas,
                List.of(
                        new Rule.Count(
                                Arrays.stream(rates).map(rate -> 500_000 / rate).toArray()),
                        new Rule.Grid(rows)),
                signalling(rates),
                List.of(),
                policy(rates.length),
                null);
        return table.with(Shrinking.proportional(table));
    }

    /** Two groups, one within the other. */
    private LinkPolicy policy(int classes) {
        List<LinkPolicy.Cap> caps = IntStream.of(2, 5)
                .filter(members -> random.nextInt(3) == 0)
                .mapToObj(members -> new LinkPolicy.Cap(
                        "first " + members,
                        IntStream.range(0, classes)
                                .mapToLong(at -> at < members ? 1 + at : 0)
                                .toArray(),
                        (long) members * members * random.nextInt(20, 60)))
                .toList();
        return new LinkPolicy(
                random.nextInt(8) > 0,
                random.nextBoolean(),
                random.nextBoolean() ? random.nextInt(1, 300) : 0,
                random.nextInt(500, 5000),
                1,
                List.of(),
                caps);
    }

    private Signalling signalling(int[] rates) {
        // The half keeps rounding away from the limit.
        double limit = (grids ? 0.1 : 1) * random.nextInt(250_000, 500_000) + 0.5;
        Signalling.Sum peaks =
                new Signalling.Sum(Arrays.stream(rates).asDoubleStream().toArray(), 0, 1 / CELL_BITS, 0, 0, limit);
        ContractGrid grid = grids ? grid() : Signalling.NO_GRID;
        long[][] weights = Arrays.stream(rates)
                .mapToObj(rate -> grid.weigh(new Envelope().ofContract(2 * rate, rate, 10, 0, 1)))
                .toArray(long[][]::new);
        return new Signalling(1e-6, 0.01, List.of(List.of(peaks)), grid, weights);
    }

    private ContractGrid grid() {
        double[] windows = {0.001, 0.01, 0.1};
        double[] twists = Arrays.stream(windows).map(window -> 1e-5 / window).toArray();
        double bufferCells = random.nextInt(500, 2000);
        double[] allowances = IntStream.range(0, windows.length * ContractGrid.COLUMNS)
                .mapToDouble(point ->
                        ContractGrid.twist(twists[point / ContractGrid.COLUMNS], point % ContractGrid.COLUMNS)
                                        * (CELLS_PER_SECOND * windows[point / ContractGrid.COLUMNS] + bufferCells)
                                - 25)
                .toArray();
        return new ContractGrid(windows, twists, allowances, BurstTable.NONE, 0);
    }
}
