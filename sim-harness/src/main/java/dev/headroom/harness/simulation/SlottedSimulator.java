package dev.headroom.harness.simulation;

import dev.headroom.harness.queue.Tally;
import dev.headroom.harness.rare.LossSampler;
import dev.headroom.harness.sources.FluidCalls;
import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.traffic.Traffic;
import java.util.List;
import java.util.SplittableRandom;

/**
 * On-off calls in slots, as Buffet and Duffield see them. A slot is the time of one cell at the peak rate. At the start
 * of each, every call that is on brings a cell, and then as many whole cells leave as the link can send.
 */
final class SlottedSimulator extends FluidSimulator {
    private final double peakBps;
    private final double slotSeconds;
    private final double service;
    private final double places;

    SlottedSimulator(Link given) {
        super(inWholeCells(given), false);
        peakBps = link.traffic(0).peakBps();
        slotSeconds = Traffic.CELL_BITS / peakBps;
        service = Math.rint(link.capacityBps() / peakBps);
        places = link.bufferCells();
    }

    private static Link inWholeCells(Link link) {
        double peakBps = link.traffic(0).peakBps();
        // A link slower than one call sends no whole cell in a slot; it gets a tiny capacity, so that times stay
        // finite.
        return new Link(
                Math.max(1e-9, Math.floor(link.capacityBps() / peakBps)) * peakBps,
                link.bufferCells() * Traffic.CELL_BITS,
                link.clr(),
                link.maxCalls(),
                link.method(),
                link.classes());
    }

    @Override
    public List<Measure> measures() {
        return List.of(new Measure("clr", link.clr()));
    }

    @Override
    LossSampler lossySampler(int[] mix) {
        return rareLoss().slotted(mix, slotSeconds);
    }

    @Override
    public double overflowSize(int[] mix, int measure) {
        return Math.max(Traffic.CELL_BITS, super.overflowSize(mix, measure));
    }

    @Override
    public Multiplexer start(SplittableRandom random) {
        return new Multiplexer() {
            private final FluidCalls calls = sources.get(0).calls(random);
            private double untilSlot = random.nextDouble() * slotSeconds;
            private double waiting;

            @Override
            public void setCalls(int classIndex, int count) {
                calls.setCalls(count);
            }

            /** Between two changes every slot brings the same, so they are taken together. */
            @Override
            public void advance(double seconds, Tally tally) {
                for (double left = seconds; left > 0; ) {
                    double stay = calls.nextStay();
                    double step = Math.min(stay, left);
                    double slots = Math.max(0, Math.ceil((step - untilSlot) / slotSeconds));
                    untilSlot += slots * slotSeconds - step;
                    double on = Math.rint(calls.rateBps() / peakBps);
                    double level = Math.max(0, waiting + slots * (on - service));
                    waiting = Math.min(places, level);
                    tally.add(0, slots * on * Traffic.CELL_BITS, (level - waiting) * Traffic.CELL_BITS);
                    if (stay < left) {
                        calls.change();
                    }
                    left -= step;
                }
            }
        };
    }
}
