package dev.headroom.precompute.manysources;

import dev.headroom.precompute.traffic.Trace;
import java.util.Arrays;
import org.apache.commons.math3.util.FastMath;

/**
 * The cumulant over all windows of a looped recording, from a histogram. Each window is shared between its two nearest
 * bin edges so that the mean stays; that can only raise the result.
 */
final class TraceCumulant implements Cumulant {
    private static final int BINS = 4096;

    private final double[] shareBelowTop = new double[BINS + 2];
    private final double topBps;
    private final double binBps;

    TraceCumulant(Trace trace, double windowSeconds) {
        double[] rates = windowRates(trace, windowSeconds);
        topBps = Arrays.stream(rates).max().orElseThrow();
        binBps = (topBps - Arrays.stream(rates).min().orElseThrow()) / BINS;
        for (double rate : rates) {
            double depth = binBps == 0 ? 0 : (topBps - rate) / binBps;
            int bin = (int) depth;
            shareBelowTop[bin] += (bin + 1 - depth) / rates.length;
            shareBelowTop[bin + 1] += (depth - bin) / rates.length;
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

    /** The mean rate of the window that starts at each frame. */
    private static double[] windowRates(Trace trace, double windowSeconds) {
        int length = trace.frames();
        double frames = windowSeconds * trace.framesPerSecond();
        int whole = (int) (Math.floor(frames) % length);
        double part = frames - Math.floor(frames);
        double bits = Math.floor(frames / length) * length * trace.meanBps() / trace.framesPerSecond();
        for (int frame = 0; frame < whole; frame++) {
            bits += trace.frameBits(frame);
        }
        double[] rates = new double[length];
        for (int first = 0; first < length; first++) {
            double next = trace.frameBits((first + whole) % length);
            rates[first] = (bits + part * next) / windowSeconds;
            bits += next - trace.frameBits(first);
        }
        return rates;
    }
}
