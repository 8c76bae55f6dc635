package dev.headroom.controller.metrics;

import dev.headroom.protocol.Limits;
import dev.headroom.protocol.Outcome;
import java.time.Duration;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.function.LongSupplier;

/**
 * The refusals of the last five minutes, by link and cause. The decision thread only adds to a table. Another thread sorts
 * what that gains into steps of time, which are kept only for the links and causes that have a refusal in the window.
 */
final class RefusalWindow {
    static final Duration STEP = Duration.ofSeconds(15);
    static final int STEPS = 20;

    private static final Outcome[] CAUSES =
            Arrays.stream(Outcome.values()).filter(Outcome::isRefusal).toArray(Outcome[]::new);
    private static final int[] COLUMN_OF_CODE = new int[256];
    private static final int NO_LINK_ROW = Limits.MAX_KNOWN_NAMES;

    static {
        for (int column = 0; column < CAUSES.length; column++) {
            COLUMN_OF_CODE[CAUSES[column].code()] = column;
        }
    }

    /** They may overflow, as only differences are used. */
    private final AtomicIntegerArray totals = new AtomicIntegerArray((NO_LINK_ROW + 1) * CAUSES.length);

    private final int[] sorted = new int[totals.length()];

    /** By place in {@link #totals}, a ring of counts with one for each step. */
    private final Map<Integer, int[]> rings = new HashMap<>();

    private final LongSupplier nanoClock;
    private final long startNanos;
    private long step;

    RefusalWindow(LongSupplier nanoClock) {
        this.nanoClock = nanoClock;
        startNanos = nanoClock.getAsLong();
    }

    /** For the decision thread alone, which therefore needs no atomic addition. */
    void count(int link, Outcome refusal) {
        int place = Math.min(link, NO_LINK_ROW) * CAUSES.length + COLUMN_OF_CODE[refusal.code()];
        totals.setOpaque(place, totals.getPlain(place) + 1);
    }

    /** Call it as each step ends: what was counted since the last call goes to the step that was then under way. */
    synchronized void advance() {
        for (int place = 0; place < totals.length(); place++) {
            int gained = totals.get(place) - sorted[place];
            if (gained != 0) {
                sorted[place] += gained;
                rings.computeIfAbsent(place, first -> new int[STEPS])[slot(step)] += gained;
            }
        }
        long now = (nanoClock.getAsLong() - startNanos) / STEP.toNanos();
        if (now > step) {
            for (long begun = Math.max(step + 1, now - STEPS + 1); begun <= now; begun++) {
                for (int[] ring : rings.values()) {
                    ring[slot(begun)] = 0;
                }
            }
            rings.values().removeIf(ring -> sum(ring) == 0);
            step = now;
        }
    }

    synchronized Refusals read() {
        advance();
        long first = step - STEPS + 1;
        long[] byStep = new long[STEPS];
        Map<Outcome, Long> byCause = new EnumMap<>(Outcome.class);
        Map<Integer, Map<Outcome, Long>> byLink = new HashMap<>();
        rings.forEach((place, ring) -> {
            Outcome cause = CAUSES[place % CAUSES.length];
            long count = sum(ring);
            byCause.merge(cause, count, Long::sum);
            if (place / CAUSES.length != NO_LINK_ROW) {
                byLink.computeIfAbsent(place / CAUSES.length, link -> new EnumMap<>(Outcome.class))
                        .put(cause, count);
            }
            Arrays.setAll(byStep, index -> byStep[index] + ring[slot(first + index)]);
        });
        Duration span =
                Duration.ofNanos(nanoClock.getAsLong() - startNanos).minus(STEP.multipliedBy(Math.max(0, first)));
        return new Refusals(span, STEP, Arrays.stream(byStep).boxed().toList(), byCause, byLink);
    }

    private static int slot(long step) {
        return Math.floorMod(step, STEPS);
    }

    private static long sum(int[] ring) {
        return Arrays.stream(ring).asLongStream().sum();
    }
}
