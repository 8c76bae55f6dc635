package dev.headroom.controller.engine;

import dev.headroom.protocol.Descriptor;
import dev.headroom.protocol.table.Envelope;
import dev.headroom.protocol.table.Signalling;
import java.util.stream.Stream;
import org.agrona.collections.Hashing;
import org.jspecify.annotations.Nullable;

/**
 * Weighs descriptors on a link's grid. Recent results are kept, each among the few places that its hash picks, so a stream
 * of new descriptors costs time but no space.
 */
final class ContractScale {
    private static final int PLACES = 128;
    private static final int WAYS = 8;

    private final Envelope envelope = new Envelope();
    private final Envelope[] envelopes =
            Stream.generate(Envelope::new).limit(PLACES).toArray(Envelope[]::new);
    private final @Nullable Signalling[] links = new Signalling[PLACES];
    private final long[][] weights;
    private final int[] nextWays = new int[PLACES / WAYS];

    ContractScale(int mostCells) {
        weights = new long[PLACES][mostCells];
    }

    /** The envelope of the descriptor that was weighed last. */
    Envelope envelope() {
        return envelope;
    }

    /** The weights stay valid until the next call. */
    @SuppressWarnings("ReferenceEquality") // Equal links share one table, and comparing contents would be slow.
    long[] weigh(Descriptor descriptor, Signalling link) {
        int group = Hashing.hash(envelope.of(descriptor, link.mtuBytes()).hash()
                        + Double.doubleToRawLongBits(link.delaySeconds() + link.clr()))
                & (nextWays.length - 1);
        for (int place = group * WAYS; place < (group + 1) * WAYS; place++) {
            if (links[place] == link && envelopes[place].sameAs(envelope)) {
                return weights[place];
            }
        }
        int place = group * WAYS + (nextWays[group]++ & (WAYS - 1));
        links[place] = link;
        envelopes[place].copyOf(envelope);
        link.grid().weigh(envelope, weights[place]);
        return weights[place];
    }
}
