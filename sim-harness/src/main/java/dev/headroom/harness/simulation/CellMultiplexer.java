package dev.headroom.harness.simulation;

import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.traffic.Traffic;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.agrona.collections.IntArrayList;
import org.jspecify.annotations.Nullable;

/** A FIFO of whole cells. A cell is lost when all waiting places are taken. */
final class CellMultiplexer implements Multiplexer {
    private static final double ROUNDING_CELLS = 1e-6;

    private final Link link;
    private final SplittableRandom random;
    private final double places;
    private final double cellsPerSecond;
    private final Agenda agenda = new Agenda();

    /** Every call that there has been, by number; null once it has ended. */
    private final List<@Nullable CellStream> streams = new ArrayList<>();

    private final IntArrayList slots = new IntArrayList();
    private final List<IntArrayList> liveBySlot;
    private final double framePhase;
    private double now;
    private double lastArrival;

    /** In cells, with what is left of the one being sent. */
    private double work;

    CellMultiplexer(Link link, SplittableRandom random) {
        this.link = link;
        this.random = random;
        places = link.bufferCells();
        cellsPerSecond = link.capacityBps() / Traffic.CELL_BITS;
        liveBySlot =
                Stream.generate(IntArrayList::new).limit(link.classes().size()).toList();
        framePhase = random.nextDouble();
    }

    @Override
    public void setCalls(int slot, int calls) {
        IntArrayList live = liveBySlot.get(slot);
        while (live.size() > calls) {
            streams.set(live.fastUnorderedRemove(random.nextInt(live.size())), null);
        }
        while (live.size() < calls) {
            CellStream stream = CellStream.of(link.traffic(slot), now, framePhase, random);
            live.addInt(streams.size());
            agenda.add(stream.next(), streams.size());
            streams.add(stream);
            slots.addInt(slot);
        }
    }

    @Override
    public void advance(double seconds, Tally tally) {
        now += seconds;
        while (agenda.firstTime() < now) {
            CellStream stream = streams.get(agenda.first());
            if (stream == null) {
                agenda.removeFirst();
                continue;
            }
            work -= (agenda.firstTime() - lastArrival) * cellsPerSecond;
            work = work > 0 ? work : 0;
            lastArrival = agenda.firstTime();
            boolean lost = work > places + ROUNDING_CELLS;
            work += lost ? 0 : 1;
            tally.add(0, Traffic.CELL_BITS, lost ? Traffic.CELL_BITS : 0);
            tally.add(1 + slots.getInt(agenda.first()), Traffic.CELL_BITS, lost ? Traffic.CELL_BITS : 0);
            agenda.postponeFirst(stream.next());
        }
    }
}
