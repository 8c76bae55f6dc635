package dev.headroom.precompute.queueing.sources;

import dev.headroom.precompute.traffic.Trace;
import org.apache.commons.math3.util.FastMath;

/**
 * The cumulant over all windows of a looped recording, from a histogram. Each window is shared between its two nearest
 * bin edges so that the mean stays; that can only raise the result.
 */
final class TraceCumulant implements Cumulant {
    private static final int BINS = 2048;

    private final double[] shareBelowTop = new double[BINS + 2];
    private final double topBps;
    private final double binBps;

    TraceCumulant(Trace trace, double windowSeconds) {
        TraceWindows windows = TraceWindows.of(trace, windowSeconds);
        double range = windows.most() - windows.least();
        topBps = windows.most() / windowSeconds;
        binBps = range / BINS / windowSeconds;
        double binsPerBit = range > 0 ? BINS / range : 0;
        double share = 1.0 / trace.frames();
        for (double bits : windows.bits()) {
            double depth = (windows.most() - bits) * binsPerBit;
            int bin = (int) depth;
            shareBelowTop[bin] += (bin + 1 - depth) * share;
            shareBelowTop[bin + 1] += (depth - bin) * share;
        }
    }

    @Override
    public double at(double twist) {
        double perBin = FastMath.exp(-twist * binBps);
        double sum = 0;
        for (int bin = shareBelowTop.length - 1; bin >= 0; bin--) {
            sum = sum * perBin + shareBelowTop[bin];
        }
        return twist * topBps + FastMath.log(sum);
    }
}
