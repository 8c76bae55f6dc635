package dev.headroom.harness.replay;

import java.util.Arrays;
import java.util.List;

/**
 * The calls of a replay in figures, whether admitted or not.
 *
 * @param totalSeconds the sum of their durations
 * @param peakCalls the most that are up together; one that ends as another starts is gone by then
 * @param spanSeconds from the first start to the last end
 */
public record OfferedCalls(double totalSeconds, int peakCalls, double spanSeconds) {
    /** The calls are in order of their starts. */
    public static OfferedCalls of(List<LoggedCall> calls) {
        long[] ends = new long[calls.size()];
        Arrays.setAll(ends, call -> calls.get(call).endMicros());
        Arrays.sort(ends);
        int peak = 0;
        int ended = 0;
        for (int call = 0; call < ends.length; call++) {
            while (ended < ends.length && ends[ended] <= calls.get(call).startMicros()) {
                ended++;
            }
            peak = Math.max(peak, call + 1 - ended);
        }
        return new OfferedCalls(
                calls.stream()
                                .mapToDouble(call -> (double) (call.endMicros() - call.startMicros()))
                                .sum()
                        / 1e6,
                peak,
                (ends[ends.length - 1] - calls.get(0).startMicros()) / 1e6);
    }
}
