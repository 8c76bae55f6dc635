package dev.headroom.precompute.queueing.pbs;

import dev.headroom.precompute.queueing.search.Search;
import java.util.Optional;

/** The smallest buffer, and in it the smallest threshold, that meet both loss limits: Ahn and Lee's (4.1). */
public final class SharingSize {
    public static final int MAX_PLACES = 10_000;

    private SharingSize() {}

    /**
     * Raises the threshold for the low priority and the buffer for the high one in turn. No step can be avoided, so
     * this finds what the paper's search of all pairs does. Empty if {@link #MAX_PLACES} are not enough.
     */
    public static Optional<SharedBuffer> smallest(SharedBuffer traffic, double highLimit, double lowLimit) {
        SharedBuffer size = traffic.sized(1, 1);
        while (true) {
            int places = size.places();
            int threshold = 1
                    + Search.lastWhole(
                            size.threshold(),
                            MAX_PLACES,
                            trial -> new SharingSolution(traffic.sized(trial, Math.max(trial, places))).lowLoss()
                                    > lowLimit);
            int enough = 1
                    + Search.lastWhole(
                            Math.max(threshold, places),
                            MAX_PLACES,
                            trial -> trial < threshold
                                    || new SharingSolution(traffic.sized(threshold, trial)).highLoss() > highLimit);
            if (enough > MAX_PLACES) {
                return Optional.empty();
            }
            if (threshold <= size.threshold() && enough <= places) {
                return Optional.of(size);
            }
            size = traffic.sized(Math.max(threshold, size.threshold()), Math.max(enough, places));
        }
    }
}
