package dev.headroom.precompute.traffic;

import dev.headroom.protocol.UserText;

/** What one call sends, as it is on the line: with any framing and margin added. */
public sealed interface Traffic permits Constant, OnOff, Trace, Contract, Packets {
    /** A cell on the line: 53 bytes. */
    int CELL_BITS = 424;

    /** A visitor over the traffic models. A new model adds a method here, so the compiler lists all that it must supply. */
    interface Cases<R> {
        R constant(Constant traffic);

        R onOff(OnOff traffic);

        R trace(Trace traffic);

        R contract(Contract traffic);

        R packets(Packets traffic);
    }

    <R> R match(Cases<R> cases);

    double peakBps();

    double meanBps();

    /** The variance of a call's rate, in (bit/s)². */
    double variance();

    /** The variance of a call's mean rate over a time t is at most min(1, this / t) times its {@link #variance}. */
    double memorySeconds();

    /** A call that sends this many times less, in packets of the same size and in bursts of the same length. */
    Traffic overbooked(double factor);

    /** The largest packet; a cell unless the class says otherwise. */
    double packetBits();

    /** The packet that a bit picked at random travels in. */
    default double typicalPacketBits() {
        return packetBits();
    }

    /** The most that a call's spacing lets arrive at once: a packet, and what a tolerance lets come early. */
    default double clumpBits() {
        return typicalPacketBits();
    }

    /** The most that a call can send in this time, as fluid. */
    default double mostBits(double seconds) {
        return peakBps() * seconds;
    }

    /** The usual rate of a call while it sends. */
    default double sendingBps() {
        return peakBps();
    }

    /** How long a call usually keeps that rate; infinite if it never changes, and 0 if it has none. */
    double burstSeconds();

    /** The length of a frame, if all calls change their rate together; else 0. */
    default double frameSeconds() {
        return 0;
    }

    /** Whether calls are free to send whatever passes a policer. */
    default boolean isPoliced() {
        return false;
    }

    /** The model and its parameters, in one line. */
    String describe();

    /** The words on packet size with which {@link #describe} ends. */
    static String inPackets(double packetBits) {
        return packetBits == CELL_BITS ? "" : ", packets of " + UserText.number(packetBits / Byte.SIZE) + " bytes";
    }
}
