package dev.headroom.harness.simulation;

import dev.headroom.harness.queue.Fifo;
import dev.headroom.harness.queue.Tally;
import dev.headroom.harness.sources.Agenda;
import dev.headroom.harness.sources.Source;
import dev.headroom.precompute.input.config.Link;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.agrona.collections.IntArrayList;
import org.jspecify.annotations.Nullable;

/** Feeds the packets of every call to a FIFO. */
final class PacketMultiplexer implements Multiplexer {

    private final Link link;
    private final SplittableRandom random;
    private final List<Source> sources;
    private final Fifo fifo;
    private final Agenda agenda = new Agenda();

    /** Every call that there has been, by number; null once it has ended. */
    private final List<@Nullable CallPackets> streams = new ArrayList<>();

    private final IntArrayList classIndexes = new IntArrayList();
    private final List<IntArrayList> liveByClass;
    private final double framePhase;
    private double now;

    PacketMultiplexer(Link link, List<Source> sources, SplittableRandom random) {
        this.link = link;
        this.random = random;
        this.sources = sources;
        fifo = new Fifo(link.capacityBps(), link.bufferBits());
        liveByClass =
                Stream.generate(IntArrayList::new).limit(link.classes().size()).toList();
        framePhase = random.nextDouble();
    }

    @Override
    public void setCalls(int classIndex, int calls) {
        IntArrayList live = liveByClass.get(classIndex);
        while (live.size() > calls) {
            streams.set(live.fastUnorderedRemove(random.nextInt(live.size())), null);
        }
        while (live.size() < calls) {
            CallPackets stream =
                    new CallPackets(link.traffic(classIndex), sources.get(classIndex), now, framePhase, random);
            live.addInt(streams.size());
            agenda.add(stream.next(), streams.size());
            streams.add(stream);
            classIndexes.addInt(classIndex);
        }
    }

    @Override
    public void advance(double seconds, Tally tally) {
        now += seconds;
        while (agenda.firstTime() < now) {
            CallPackets stream = streams.get(agenda.first());
            if (stream == null) {
                agenda.removeFirst();
                continue;
            }
            boolean taken = fifo.offer(agenda.firstTime(), stream.bits());
            tally.addOfClass(classIndexes.getInt(agenda.first()), stream.bits(), taken ? 0 : stream.bits());
            agenda.postponeFirst(stream.next());
        }
    }
}
