package dev.headroom.protocol.table;

import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * What the sum at each point of a grid may reach, as a link loses rate and buffer: its top, less a slope times each loss.
 *
 * @param topBps the rate from which losses count
 * @param tops for each point. They are lower at rates for which less is known.
 * @param lostBits the buffer that is lost
 */
public record Allowances(double topBps, Ladder<float[]> tops, float[] perBps, float[] perBit, Ladder<Double> lostBits) {
    public Allowances {
        if (!(topBps > 0)
                || perBit.length != perBps.length
                || tops.values().stream().anyMatch(top -> top.length != perBps.length)
                || !lostBits.values().stream().allMatch(bits -> bits >= 0)
                || !IntStream.range(0, perBps.length).allMatch(point -> perBps[point] >= 0 && perBit[point] >= 0)) {
            throw new IllegalArgumentException("a grid's allowances do not match, or rise as the rate falls");
        }
    }

    /** Below either ladder, no sum is within them. */
    double[] at(double bps) {
        double[] allowances = new double[perBps.length];
        Optional<float[]> top = tops.at(bps);
        Optional<Double> bits = lostBits.at(bps);
        if (top.isEmpty() || bits.isEmpty()) {
            Arrays.fill(allowances, Double.NEGATIVE_INFINITY);
            return allowances;
        }
        float[] from = top.get();
        double lessBits = bits.get();
        double lessBps = Math.max(0, topBps - bps);
        for (int point = 0; point < allowances.length; point++) {
            allowances[point] = from[point] - perBps[point] * lessBps - perBit[point] * lessBits;
        }
        return allowances;
    }

    int points() {
        return perBps.length;
    }
}
