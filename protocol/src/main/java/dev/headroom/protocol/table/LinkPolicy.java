package dev.headroom.protocol.table;

import dev.headroom.protocol.Limits;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;

/**
 * What a link does beside holding calls to its rules. Classes are numbered by their place in {@link LinkTable#classIds}.
 *
 * @param enforced false if it admits calls that do not fit, and only counts them
 * @param sheds whether it drops calls when it loses capacity
 * @param graceMillis how long a displaced call may stay
 * @param staleMillis how long a report of its load counts
 * @param overbook what a descriptor declares, over what it is believed to send
 * @param sending for each class; empty in tables of format 1
 * @param shares what the caps and the link's quotas come from
 */
public record LinkPolicy(
        boolean enforced,
        boolean sheds,
        int graceMillis,
        int staleMillis,
        double overbook,
        List<Sending> sending,
        List<Cap> caps,
        Shares shares) {
    public static final LinkPolicy DEFAULT = new LinkPolicy(true, false, 0, 600_000, 1, List.of(), List.of());

    /**
     * What one call of a class is believed to send.
     *
     * @param overbook what it declares, over this
     * @param variance of its rate, in (bit/s)². That of its mean over a time t is at most min(1, memorySeconds / t) times this.
     */
    public record Sending(double overbook, double meanBps, double variance, double memorySeconds) {
        public Sending {
            checkOverbook(overbook);
            if (!DoubleStream.of(meanBps, variance, memorySeconds)
                    .allMatch(value -> value >= 0 && Double.isFinite(value))) {
                throw new IllegalArgumentException("what a class sends is out of range");
            }
        }
    }

    /** A limit on a group of classes: the sum of calls times weights. Classes outside the group weigh 0. */
    public record Cap(String group, long[] weights, long limit) {
        /** So that the sum over a full call table cannot overflow. */
        public static final long MAX_WEIGHT = 1L << 37;

        public Cap {
            if (limit < 0 || Arrays.stream(weights).anyMatch(weight -> weight < 0 || weight > MAX_WEIGHT)) {
                throw new IllegalArgumentException("a group's cap is out of range");
            }
        }

        /** Allocates nothing. */
        public boolean holds(int[] calls) {
            long sum = 0;
            for (int classIndex = 0; classIndex < calls.length; classIndex++) {
                sum += calls[classIndex] * weights[classIndex];
            }
            return sum <= limit;
        }
    }

    /** With no shares behind its caps. */
    public LinkPolicy(
            boolean enforced,
            boolean sheds,
            int graceMillis,
            int staleMillis,
            double overbook,
            List<Sending> sending,
            List<Cap> caps) {
        this(enforced, sheds, graceMillis, staleMillis, overbook, sending, caps, Shares.NONE);
    }

    public LinkPolicy {
        sending = List.copyOf(sending);
        caps = List.copyOf(caps);
        checkOverbook(overbook);
        if (graceMillis < 0 || staleMillis < 1 || Math.max(graceMillis, staleMillis) > Limits.MAX_HOLD_MILLIS) {
            throw new IllegalArgumentException("a link's grace, or the life of its reports, is out of range");
        }
    }

    /** Whether the target rests on the belief that some calls send less than they declare. */
    public boolean isOverbooked() {
        return overbook > 1 || sending.stream().anyMatch(call -> call.overbook > 1);
    }

    LinkPolicy with(List<Cap> otherCaps) {
        return new LinkPolicy(enforced, sheds, graceMillis, staleMillis, overbook, sending, otherCaps, shares);
    }

    /** Whether it suits a link with so many classes. */
    boolean isFor(int classes) {
        return (sending.isEmpty() || sending.size() == classes)
                && (shares.classes().isEmpty() || shares.classes().size() == classes)
                && caps.stream().allMatch(cap -> cap.weights.length == classes);
    }

    static void checkOverbook(double overbook) {
        if (!(overbook >= 1 && overbook <= Limits.MAX_OVERBOOK)) {
            throw new IllegalArgumentException("overbooking by a factor of " + overbook + " is out of range");
        }
    }
}
