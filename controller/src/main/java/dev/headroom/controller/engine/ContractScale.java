package dev.headroom.controller.engine;

import dev.headroom.protocol.Descriptor;
import dev.headroom.protocol.table.Signalling;
import dev.headroom.protocol.table.Weights;
import java.util.stream.Stream;
import org.agrona.collections.Hashing;
import org.jspecify.annotations.Nullable;

/**
 * Weighs descriptors for all links. Recent results are kept, each among the few places that its hash picks, so a stream of new
 * descriptors costs time but no space.
 */
final class ContractScale {
    private static final int PLACES = 128;
    private static final int WAYS = 8;

    private final long[] hashes = new long[PLACES];
    private final Descriptor[] descriptors =
            Stream.generate(Descriptor::new).limit(PLACES).toArray(Descriptor[]::new);
    private final @Nullable Signalling[] links = new Signalling[PLACES];
    private final Weights[] weights;
    private final int[] nextWays = new int[PLACES / WAYS];

    ContractScale(int mostCells) {
        weights = Stream.generate(() -> new Weights(mostCells)).limit(PLACES).toArray(Weights[]::new);
    }

    static long hash(Descriptor descriptor) {
        long rates = descriptor.peak() * 0x9E3779B97F4A7C15L + descriptor.sustained() * 0xC2B2AE3D27D4EB4FL;
        long rest = (descriptor.cdvtNanos() << 32)
                + (descriptor.maxDelayMicros() << 12)
                + descriptor.maxPacketBytes()
                + Double.doubleToRawLongBits(descriptor.clr());
        return rates
                + descriptor.burst() * 0x165667B19E3779F9L
                + 8 * rest
                + descriptor.category().code();
    }

    /** The weights stay valid until the next call. */
    @SuppressWarnings("ReferenceEquality") // Equal links share one table, and comparing contents would be slow.
    Weights weigh(Descriptor descriptor, Signalling link, double capacityBps) {
        long hash = hash(descriptor);
        int group = Hashing.hash(hash + Double.doubleToRawLongBits(link.delaySeconds() + capacityBps))
                & (nextWays.length - 1);
        for (int place = group * WAYS; place < (group + 1) * WAYS; place++) {
            if (hashes[place] == hash && links[place] == link && descriptors[place].sameAs(descriptor)) {
                return weights[place];
            }
        }
        int place = group * WAYS + (nextWays[group]++ & (WAYS - 1));
        hashes[place] = hash;
        links[place] = link;
        descriptors[place].copyOf(descriptor);
        return weights[place].of(descriptor, link, capacityBps);
    }
}
