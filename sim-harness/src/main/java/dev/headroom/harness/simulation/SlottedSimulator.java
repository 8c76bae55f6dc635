package dev.headroom.harness.simulation;

import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.traffic.OnOff;
import dev.headroom.precompute.traffic.Traffic;
import java.util.SplittableRandom;

/**
 * On-off calls in slots, as Buffet and Duffield see them. A slot is the time of one cell at the peak rate. At the start
 * of each, every call that is on brings a cell, and then as many whole cells leave as the link can send.
 */
final class SlottedSimulator extends FluidSimulator {
    private final OnOff source;
    private final double slotSeconds;
    private final double service;
    private final double places;

    SlottedSimulator(Link link) {
        super(link);
        source = (OnOff) link.traffic(0);
        slotSeconds = Traffic.CELL_BITS / source.peakBps();
        service = Math.floor(link.capacityBps() / source.peakBps());
        places = link.bufferCells();
    }

    @Override
    public double overflowSize(int[] mix, int measure) {
        return Math.max(Traffic.CELL_BITS, super.overflowSize(mix, measure));
    }

    @Override
    public Multiplexer start(SplittableRandom random) {
        return new Multiplexer() {
            private final OnOffCalls calls = new OnOffCalls(source, random);
            private double untilSlot = random.nextDouble() * slotSeconds;
            private double waiting;

            @Override
            public void setCalls(int slot, int count) {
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
                    double level = Math.max(0, waiting + slots * (calls.on() - service));
                    waiting = Math.min(places, level);
                    tally.add(0, slots * calls.on() * Traffic.CELL_BITS, (level - waiting) * Traffic.CELL_BITS);
                    if (stay < left) {
                        calls.change();
                    }
                    left -= step;
                }
            }
        };
    }
}
