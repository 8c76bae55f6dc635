package dev.headroom.precompute.input.capture;

/** A packet's time in two parts, since one double cannot hold nanoseconds since 1970. */
record Time(long seconds, double fraction) {
    /** Both counts are unsigned. */
    static Time of(long ticks, long ticksPerSecond, long offsetSeconds) {
        return new Time(
                Long.divideUnsigned(ticks, ticksPerSecond) + offsetSeconds,
                unsigned(Long.remainderUnsigned(ticks, ticksPerSecond)) / unsigned(ticksPerSecond));
    }

    double secondsSince(Time earlier) {
        return (double) (seconds - earlier.seconds) + (fraction - earlier.fraction);
    }

    private static double unsigned(long count) {
        return (double) count + (count < 0 ? 0x1p64 : 0);
    }
}
