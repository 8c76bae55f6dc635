package dev.headroom.precompute.method;

import dev.headroom.protocol.Limits;
import java.util.function.IntPredicate;

/** Finds the most calls that pass a test which only gets harder with more calls. */
final class CallSearch {
    private CallSearch() {}

    /** No calls always pass. The search widens from {@code guess}, so a good guess makes few tests. */
    static int most(int guess, IntPredicate fits) {
        int fitting = 0;
        int tooMany = Limits.MAX_CALLS + 1;
        int trial = Math.max(1, Math.min(Limits.MAX_CALLS, guess));
        for (long step = 1; tooMany - fitting > 1; step *= 2) {
            boolean passed = fits.test(trial);
            if (passed) {
                fitting = trial;
            } else {
                tooMany = trial;
            }
            long next = passed ? trial + step : trial - step;
            trial = next > fitting && next < tooMany ? (int) next : (fitting + tooMany) >>> 1;
        }
        return fitting;
    }
}
