package dev.headroom.precompute.input.config;

import dev.headroom.precompute.traffic.ServiceTime;

/** How a link's table is made. */
public sealed interface Method {
    /** The largest buffer of a link whose queue is solved state by state. */
    int MAX_SOLVED_CELLS = 100_000;

    /** The name in the configuration. */
    String label();

    /** With {@code cautious}, contracts and descriptors are weighed by a bound that no pattern can exceed. */
    record Auto(boolean cautious) implements Method {
        public Auto() {
            this(false);
        }

        @Override
        public String label() {
            return "auto";
        }
    }

    record P7() implements Method {
        @Override
        public String label() {
            return "p7";
        }
    }

    record Martingale() implements Method {
        @Override
        public String label() {
            return "martingale";
        }
    }

    /**
     * The link's own target is that of the high priority. Service times are in cell times.
     *
     * @param thresholdSeconds the threshold, if it is given as a time; else 0
     */
    record Pbs(double lowClr, int threshold, double retransmission, ServiceTime service, double thresholdSeconds)
            implements Method {
        public Pbs(double lowClr, int threshold, double retransmission, ServiceTime service) {
            this(lowClr, threshold, retransmission, service, 0);
        }

        Pbs at(double capacityBps, double bufferCells) {
            double cells = thresholdSeconds > 0 ? Link.cellsIn(thresholdSeconds * capacityBps) : threshold;
            return new Pbs(lowClr, (int) Math.min(cells, bufferCells), retransmission, service, thresholdSeconds);
        }

        @Override
        public String label() {
            return "pbs";
        }
    }

    /** Policy 1 fills the free places with part of a packet; policy 2 rejects all of it. */
    record Batch(int policy, boolean packetTarget) implements Method {
        /** The most for buffer cells times cells in the largest packet, once the buffer exceeds {@link #ANY_SIZE_CELLS}. */
        static final int MAX_BAND = 25_000_000;

        static final int ANY_SIZE_CELLS = 5000;

        @Override
        public String label() {
            return "batch";
        }
    }

    /** The queues share the link's capacity and buffer equally. */
    record Cluster(int queues, boolean packetTarget) implements Method {
        /** Of each queue. */
        public static final int LEAST_PLACES = 2;

        public static final int MAX_QUEUES = 256;

        @Override
        public String label() {
            return "cluster";
        }
    }

    record Peak() implements Method {
        @Override
        public String label() {
            return "peak";
        }
    }

    /** Each call takes its mean rate, plus {@code margin} times the rest of its peak. */
    record Sustained(double margin) implements Method {
        @Override
        public String label() {
            return "sustained";
        }
    }

    record EquivalentCapacity() implements Method {
        @Override
        public String label() {
            return "equivalent-capacity";
        }
    }
}
