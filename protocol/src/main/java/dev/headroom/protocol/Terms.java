package dev.headroom.protocol;

/**
 * What a call asks for beside its path: priorities and a lease. What it leaves out stays as the call has it, or for a new call is its
 * class's priority and no lease. Mutable, so that one serves every request.
 */
public final class Terms {
    /** In place of both priorities. */
    public static final int NO_PRIORITY = 0xFF;

    private int setupPriority = NO_PRIORITY;
    private int holdingPriority = NO_PRIORITY;
    private int leaseMillis;

    /** Asks for nothing, and returns these terms. */
    public Terms clear() {
        return priority(NO_PRIORITY, NO_PRIORITY).leaseMillis(0);
    }

    /** A pair that is no valid {@link Priority} is refused as {@link Outcome#BAD_PRIORITY}. */
    public Terms priority(int setup, int holding) {
        setupPriority = setup;
        holdingPriority = holding;
        return this;
    }

    public Terms priority(Priority priority) {
        return priority(priority.setup(), priority.holding());
    }

    /** The call expires unless it is renewed within this time, which is cut to 24 hours; 0 asks for no lease. */
    public Terms leaseMillis(long millis) {
        leaseMillis = (int) Math.max(0, Math.min(millis, Limits.MAX_HOLD_MILLIS));
        return this;
    }

    public int leaseMillis() {
        return leaseMillis;
    }

    public boolean hasPriority() {
        return setupPriority != NO_PRIORITY || holdingPriority != NO_PRIORITY;
    }

    /** Whether they name no priority, or {@link Priority#DEFAULT}: that of a call that neither displaces nor is displaced. */
    public boolean hasPlainPriority() {
        return !hasPriority()
                || (setupPriority == Priority.DEFAULT.setup() && holdingPriority == Priority.DEFAULT.holding());
    }

    public int setupPriority() {
        return setupPriority;
    }

    public int holdingPriority() {
        return holdingPriority;
    }

    /** Whether they ask for nothing. */
    public boolean isEmpty() {
        return !hasPriority() && leaseMillis == 0;
    }

    /** Overwrites these terms with the others, and returns them. */
    public Terms copyOf(Terms other) {
        return priority(other.setupPriority, other.holdingPriority).leaseMillis(other.leaseMillis);
    }
}
