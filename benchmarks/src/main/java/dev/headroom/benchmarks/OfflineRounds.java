package dev.headroom.benchmarks;

import dev.headroom.harness.bench.LinkKind;
import dev.headroom.harness.bench.Spread;
import dev.headroom.harness.queue.Tally;
import dev.headroom.harness.simulation.Level;
import dev.headroom.harness.simulation.Multiplexer;
import dev.headroom.harness.simulation.Simulator;
import dev.headroom.precompute.Progress;
import dev.headroom.precompute.input.config.Configuration;
import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.tables.Precompute;
import dev.headroom.precompute.traffic.OnOff;
import dev.headroom.precompute.traffic.Packets;
import dev.headroom.precompute.traffic.Traffic;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** The simulators on one core, beside drawing an event's two random numbers; and precompute. */
final class OfflineRounds {
    private static final int ROUNDS = 5;
    private static final int EVENTS = 10_000_000;
    private static final int CALLS = 1000;

    private OfflineRounds() {}

    static void run() {
        Link voice = LinkKind.ONE_CLASS.configuration(1, CALLS).link("link-0", "");
        Link mixed = LinkKind.MIXED.configuration(1, CALLS).link("link-0", "");
        simulate("fluid, one class", voice, Level.FLUID);
        simulate("fluid, eight classes", mixed, Level.FLUID);
        simulate("cells, eight classes", mixed, Level.CELL);
        for (LinkKind kind : List.of(LinkKind.ONE_CLASS, LinkKind.MIXED)) {
            Configuration configuration = kind.configuration(1, CALLS);
            Peers.print(
                    "precompute, " + kind + ", s",
                    Spread.of(IntStream.range(0, ROUNDS)
                            .mapToDouble(any -> seconds(() -> Precompute.build(configuration, Progress.SILENT)))));
        }
    }

    private static void simulate(String name, Link link, Level level) {
        int[] mix = new int[link.classes().size()];
        Arrays.fill(mix, CALLS / mix.length);
        Simulator simulator = Simulator.of(link, mix, level);
        Multiplexer run = simulator.start(new SplittableRandom(1));
        for (int classIndex = 0; classIndex < mix.length; classIndex++) {
            run.setCalls(classIndex, mix[classIndex]);
        }
        Tally tally = new Tally(simulator.measures().size());
        double eventsPerSecond = link.total(
                mix,
                traffic -> level == Level.CELL ? traffic.meanBps() / Traffic.CELL_BITS : changesPerSecond(traffic));
        double[] own = new double[ROUNDS];
        double[] ratios = new double[ROUNDS];
        for (int round = 0; round < ROUNDS; round++) {
            own[round] = seconds(() -> run.advance(EVENTS / eventsPerSecond, tally));
            ratios[round] = own[round] / seconds(OfflineRounds::draw);
        }
        Peers.print(
                name + ", million events a second",
                Spread.of(DoubleStream.of(own).map(seconds -> EVENTS / seconds / 1e6)));
        Peers.print("  times the draws", Spread.of(DoubleStream.of(ratios)));
    }

    private static double changesPerSecond(Traffic traffic) {
        if (traffic instanceof OnOff source) {
            return 2 / (source.meanOnSeconds() + source.meanOffSeconds());
        }
        return traffic instanceof Packets packets ? packets.perSecond() : 0;
    }

    private static void draw() {
        SplittableRandom random = new SplittableRandom(1);
        double sum = 0;
        for (int event = 0; event < EVENTS; event++) {
            sum += random.nextExponential() + random.nextDouble();
        }
        if (sum <= 0) {
            throw new IllegalStateException("the draws sum to " + sum);
        }
    }

    private static double seconds(Runnable work) {
        long start = System.nanoTime();
        work.run();
        return (double) (System.nanoTime() - start) / 1e9;
    }
}
