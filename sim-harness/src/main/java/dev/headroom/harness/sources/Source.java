package dev.headroom.harness.sources;

import dev.headroom.precompute.traffic.Constant;
import dev.headroom.precompute.traffic.Contract;
import dev.headroom.precompute.traffic.OnOff;
import dev.headroom.precompute.traffic.Packets;
import dev.headroom.precompute.traffic.Trace;
import dev.headroom.precompute.traffic.Traffic;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;

/** One traffic model, as the simulators see it. */
public sealed interface Source permits ConstantSource, OnOffSource, TraceSource, GreedySource, PoissonSource {
    /** Roughly the processor time for one change of a rate. */
    double CHANGE_COST_SECONDS = 45e-9;

    /** {@code inPackets} says whether the rates will be cut into packets. */
    static Source of(Traffic traffic, boolean inPackets) {
        return traffic.match(new Traffic.Cases<>() {
            @Override
            public Source constant(Constant source) {
                return new ConstantSource(source.peakBps());
            }

            @Override
            public Source onOff(OnOff source) {
                return new OnOffSource(source);
            }

            @Override
            public Source trace(Trace source) {
                return new TraceSource(source);
            }

            @Override
            public Source contract(Contract source) {
                return new GreedySource(source, Pattern.PLAIN, inPackets);
            }

            @Override
            public Source packets(Packets source) {
                return new PoissonSource(source);
            }
        });
    }

    /** The calls of one run forwards in time; none at first. */
    FluidCalls calls(SplittableRandom random);

    /** Roughly the processor time for one simulated second of one call. */
    double costSeconds();

    /** Roughly the processor time for {@link #pasts}. */
    default double setUpSeconds() {
        return 0;
    }

    /** ln E[exp(s × the bits that one call sends in this time)], as a function of s. It only guides the choice of twists. */
    DoubleUnaryOperator logMoment(double seconds);

    /** Prepares to draw the past of this many calls under any of these twists. */
    Past.Maker pasts(int calls, List<Twist> twists);

    /** The same for the one call that sends a bit now: its state now is drawn in proportion to its rate in that state. */
    Past.Maker sendersPasts(List<Twist> twists);

    /** The size of the packet that a bit picked at random is in. */
    default double drawPacketBits(Traffic traffic, SplittableRandom random) {
        return traffic.packetBits();
    }

    /** Windows at which an overflow is especially likely. */
    default DoubleStream corners() {
        return DoubleStream.empty();
    }

    /** For policed calls: the same class with about the worst pattern for this window, of bursts or of early cells. */
    default Source aimedAt(double seconds, boolean inClumps) {
        return this;
    }

    /**
     * For policed calls: the candidate patterns for this window, in families that are each worth simulating. Every
     * window has the same number of families.
     */
    default List<List<Source>> choices(double seconds) {
        return List.of(List.of(this));
    }

    /** For policed calls: the pattern that they send. */
    default Optional<Attack> attack() {
        return Optional.empty();
    }
}
