package dev.headroom.protocol;

import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;

/**
 * What has been taken from a link's configured capacity.
 *
 * @param capacityBps what an operator has set, or {@link #CONFIGURED}
 * @param backgroundBps measured traffic that no call accounts for
 * @param shrinking the capacity has been reduced, and the calls that no longer fit may not all have been shed
 */
public record RateSetting(long capacityBps, long backgroundBps, boolean shrinking) {
    public static final long CONFIGURED = Long.MAX_VALUE;
    public static final RateSetting NONE = new RateSetting(CONFIGURED, 0, false);

    /** What is left for calls. */
    public double usableBps(double configuredBps) {
        return Math.max(0, Math.min(configuredBps, (double) capacityBps) - (double) backgroundBps);
    }

    public void write(DataOutput out) throws IOException {
        out.writeLong(capacityBps);
        out.writeLong(backgroundBps);
        out.writeBoolean(shrinking);
    }

    public static RateSetting read(DataInput in) throws IOException {
        return new RateSetting(in.readLong(), in.readLong(), in.readBoolean());
    }
}
