package dev.headroom.controller.engine;

import dev.headroom.protocol.Descriptor;
import dev.headroom.protocol.table.Envelope;
import dev.headroom.protocol.table.Signalling;
import java.util.stream.Stream;
import org.agrona.collections.Hashing;
import org.jspecify.annotations.Nullable;

/**
 * Weighs descriptors on a link's grid. Recent results are kept, each in the one place that its hash picks, so a stream
 * of new descriptors costs time but no space.
 */
final class ContractScale {
    private static final int PLACES = 128;

    private final Envelope envelope = new Envelope();
    private final Envelope[] envelopes =
            Stream.generate(Envelope::new).limit(PLACES).toArray(Envelope[]::new);
    private final @Nullable Signalling[] links = new Signalling[PLACES];
    private final long[][] weights;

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
        int place = Hashing.hash(
                        envelope.of(descriptor).hash() + Double.doubleToRawLongBits(link.delaySeconds() + link.clr()))
                & (PLACES - 1);
        if (links[place] != link || !envelopes[place].sameAs(envelope)) {
            links[place] = link;
            envelopes[place].copyOf(envelope);
            link.grid().weigh(envelope, weights[place]);
        }
        return weights[place];
    }
}
