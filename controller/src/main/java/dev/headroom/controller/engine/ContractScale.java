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

    /** A descriptor's weights on one kind of link. */
    static final class Result {
        final Weights weights;

        /** Rises each time that the result is overwritten, so whoever keeps it can tell. */
        long serial;

        private final Descriptor descriptor = new Descriptor();
        private @Nullable Signalling link;
        private long hash;

        private Result(int mostPoints) {
            weights = new Weights(mostPoints);
        }
    }

    private final Result[] results;
    private final int[] nextWays = new int[PLACES / WAYS];

    ContractScale(int mostPoints) {
        results = Stream.generate(() -> new Result(mostPoints)).limit(PLACES).toArray(Result[]::new);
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

    @SuppressWarnings("ReferenceEquality") // Equal links share one table, and comparing contents would be slow.
    Result weigh(Descriptor descriptor, Signalling link, double capacityBps) {
        long hash = hash(descriptor);
        int group = Hashing.hash(hash + Double.doubleToRawLongBits(link.delaySeconds() + capacityBps))
                & (nextWays.length - 1);
        for (int place = group * WAYS; place < (group + 1) * WAYS; place++) {
            Result result = results[place];
            if (result.hash == hash && result.link == link && result.descriptor.sameAs(descriptor)) {
                return result;
            }
        }
        Result result = results[group * WAYS + (nextWays[group]++ & (WAYS - 1))];
        result.serial++;
        result.hash = hash;
        result.link = link;
        result.descriptor.copyOf(descriptor);
        result.weights.of(descriptor, link, capacityBps);
        return result;
    }
}
