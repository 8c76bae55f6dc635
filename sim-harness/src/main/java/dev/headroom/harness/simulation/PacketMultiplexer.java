package dev.headroom.harness.simulation;

import dev.headroom.harness.queue.Fifo;
import dev.headroom.harness.queue.Tally;
import dev.headroom.harness.sources.EventQueue;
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
    private final EventQueue events = new EventQueue();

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
            events.add(stream.next(), streams.size());
            streams.add(stream);
            classIndexes.addInt(classIndex);
        }
    }

    @Override
    public void advance(double seconds, Tally tally) {
        now += seconds;
        while (events.firstTime() < now) {
            CallPackets stream = streams.get(events.first());
            if (stream == null) {
                events.removeFirst();
                continue;
            }
            boolean taken = fifo.offer(events.firstTime(), stream.bits());
            tally.addOfClass(classIndexes.getInt(events.first()), stream.bits(), taken ? 0 : stream.bits());
            events.postponeFirst(stream.next());
        }
    }
}
