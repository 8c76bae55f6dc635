package dev.headroom.protocol.table;

import java.util.List;

/**
 * What a link does beside holding calls to its rules. Classes are numbered by their place in {@link LinkTable#classIds}.
 *
 * @param enforced false if it admits calls that do not fit, and only counts them
 * @param sheds whether it drops calls when it loses capacity
 * @param graceMillis how long a displaced call may stay
 * @param staleMillis how long a report of its load counts
 * @param overbook what a descriptor declares, over what it is believed to send
 * @param sending for each class; empty in tables of format 1
 */
public record LinkPolicy(
        boolean enforced,
        boolean sheds,
        int graceMillis,
        int staleMillis,
        double overbook,
        List<Sending> sending,
        List<Cap> caps) {
    public static final LinkPolicy DEFAULT = new LinkPolicy(true, false, 0, 600_000, 1, List.of(), List.of());

    /**
     * What one call of a class is believed to send.
     *
     * @param overbook what it declares, over this
     * @param variance of its rate, in (bit/s)². That of its mean over a time t is at most min(1, memorySeconds / t) times this.
     */
    public record Sending(double overbook, double meanBps, double variance, double memorySeconds) {}

    /** A limit on a group of classes: the sum of calls times weights. Classes outside the group weigh 0. */
    public record Cap(String group, long[] weights, long limit) {
        /** Allocates nothing. */
        public boolean holds(int[] calls) {
            long sum = 0;
            for (int classIndex = 0; classIndex < calls.length; classIndex++) {
                sum += calls[classIndex] * weights[classIndex];
            }
            return sum <= limit;
        }
    }

    public LinkPolicy {
        sending = List.copyOf(sending);
        caps = List.copyOf(caps);
    }

    /** Whether the target rests on the belief that some calls send less than they declare. */
    public boolean isOverbooked() {
        return overbook > 1 || sending.stream().anyMatch(call -> call.overbook > 1);
    }
}
