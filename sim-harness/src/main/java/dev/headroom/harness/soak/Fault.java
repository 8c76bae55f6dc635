package dev.headroom.harness.soak;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;

/**
 * One thing that is done to a cluster.
 *
 * @param afterLeader whom it strikes: 0 is the leader, 1 the member with the next number, and so on
 * @param delayMillis how long the load runs before it
 * @param millis how long a pause or a cut lasts
 */
record Fault(Kind kind, int afterLeader, int delayMillis, int millis) {
    private static final int LONGEST_DELAY_MILLIS = 200;

    // Drawn evenly on a log scale, so that many end near the time-outs of an election.
    private static final int LEAST_MILLIS = 100;
    private static final int USUAL_MOST_MILLIS = 2_000;

    /** Beyond the 5 s after which a member drops its clients, and the 10 s after which Aeron's parts give each other up. */
    private static final int[] LONG_MILLIS = {7_000, 12_000};

    private static final int LONG_ONE_IN = 16;

    enum Kind {
        KILL_LEADER(6),
        WIPE(2),
        PAUSE_LEADER(7),
        KILL_ALL(1),
        KILL_FOLLOWER(1),
        RESTART(2),
        PAUSE_FOLLOWER(6),
        CUT_BOTH_WAYS(7),
        CUT_INCOMING(4),
        CUT_OUTGOING(4);

        /** How often it is drawn. Those that start a process take longest. */
        private final int weight;

        Kind(int weight) {
            this.weight = weight;
        }

        boolean isCut() {
            return this == CUT_BOTH_WAYS || this == CUT_INCOMING || this == CUT_OUTGOING;
        }

        boolean isPause() {
            return this == PAUSE_LEADER || this == PAUSE_FOLLOWER;
        }

        String label() {
            return name().toLowerCase(Locale.ROOT).replace('_', '-');
        }
    }

    /** Each kind comes once, in order, so that a short run has the main ones. The rest are drawn by weight. */
    static List<Fault> draw(int count, int members, boolean cuts, long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        List<Kind> kinds = Arrays.stream(Kind.values())
                .filter(kind -> cuts || !kind.isCut())
                .toList();
        List<Kind> weighted = kinds.stream()
                .flatMap(kind -> Collections.nCopies(kind.weight, kind).stream())
                .toList();
        List<Fault> faults = new ArrayList<>();
        for (int at = 0; at < count; at++) {
            Kind kind = at < kinds.size() ? kinds.get(at) : weighted.get(random.nextInt(weighted.size()));
            int follower = random.nextInt(1, members);
            int afterLeader = switch (kind) {
                case KILL_LEADER, PAUSE_LEADER, KILL_ALL -> 0;
                case KILL_FOLLOWER, PAUSE_FOLLOWER -> follower;
                default -> random.nextBoolean() ? 0 : follower;
            };
            int millis = random.nextInt(LONG_ONE_IN) == 0
                    ? LONG_MILLIS[random.nextInt(LONG_MILLIS.length)]
                    : (int) Math.round(
                            Math.exp(random.nextDouble(Math.log(LEAST_MILLIS), Math.log(USUAL_MOST_MILLIS))));
            faults.add(new Fault(
                    kind,
                    afterLeader,
                    random.nextInt(LONGEST_DELAY_MILLIS),
                    kind.isCut() || kind.isPause() ? millis : 0));
        }
        return faults;
    }

    String describe(int member) {
        return kind.label()
                + (kind == Kind.KILL_ALL
                        ? ""
                        : ", member " + member + (afterLeader == 0 ? ", the leader" : ", a follower"))
                + (millis == 0 ? "" : ", for " + millis + " ms");
    }
}
