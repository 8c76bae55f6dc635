package dev.headroom.precompute.queueing.sources;

import dev.headroom.precompute.traffic.Trace;

/** For each frame of a looped recording, the bits in the window of a given length that ends with it. */
public record TraceWindows(double[] bits, double least, double most) {
    public static TraceWindows of(Trace trace, double seconds) {
        int length = trace.frames();
        double frames = seconds * trace.framesPerSecond();
        int whole = (int) (Math.floor(frames) % length);
        double part = frames - Math.floor(frames);
        double sum = Math.floor(frames / length) * length * trace.meanBps() / trace.framesPerSecond();
        for (int frame = length - whole; frame < length; frame++) {
            sum += trace.frameBits(frame);
        }
        double[] bits = new double[length];
        double least = Double.POSITIVE_INFINITY;
        double most = 0;
        for (int last = 0; last < length; last++) {
            double leaving = trace.frameBits(last >= whole ? last - whole : last - whole + length);
            sum += trace.frameBits(last) - leaving;
            bits[last] = sum + part * leaving;
            if (bits[last] < least) {
                least = bits[last];
            }
            if (bits[last] > most) {
                most = bits[last];
            }
        }
        return new TraceWindows(bits, least, most);
    }
}
