package dev.headroom.harness.simulation;

import dev.headroom.harness.sources.FluidCalls;
import dev.headroom.harness.sources.Source;
import dev.headroom.precompute.traffic.Traffic;
import java.util.SplittableRandom;

/** One call's packets: one whenever its fluid has added up to one more, and any that it sends at an instant. */
final class CallPackets {
    private final FluidCalls call;
    private final double packetBits;
    private double now;
    private double changeTime;
    private double earnedBits;
    private double bits;

    /** A call that is already at a random point of its traffic at {@code start}. */
    CallPackets(Traffic traffic, Source source, double start, double framePhase, SplittableRandom random) {
        call = source.calls(random);
        call.setCalls(1);
        packetBits = traffic.packetBits();
        now = start;
        changeTime = start
                + call.nextStay()
                        * (traffic.frameSeconds() > 0 ? 1 - (start / traffic.frameSeconds() + framePhase) % 1 : 1);
        earnedBits = random.nextDouble() * packetBits;
    }

    /** Moves on to the next packet, and returns its time. */
    double next() {
        while (true) {
            double due = now + Math.max(Double.MIN_NORMAL, packetBits - earnedBits) / call.rateBps();
            if (due <= changeTime) {
                now = due;
                earnedBits = 0;
                bits = packetBits;
                return now;
            }
            earnedBits += (changeTime - now) * call.rateBps();
            now = changeTime;
            bits = call.change();
            changeTime += call.nextStay();
            if (bits > 0) {
                return now;
            }
        }
    }

    double bits() {
        return bits;
    }
}
