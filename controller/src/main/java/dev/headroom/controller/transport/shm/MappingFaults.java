package dev.headroom.controller.transport.shm;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;

/**
 * Touching a page of a mapped file that has been shortened is a fault. HotSpot skips the instruction, and throws an
 * {@link InternalError} at some later point, which could be in the middle of another client's decision. These methods make it
 * throw now, so call one before leaving the {@code try} block that has touched a client's file.
 */
final class MappingFaults {
    /** A fault is a signal, and no machine delivers one faster. */
    private static final long QUICKEST_FAULT_NANOS = 700;

    private static final Object[] NO_ARGUMENTS = {};

    @SuppressWarnings("UnnecessaryLambda") // Its class is what counts.
    private static final Runnable NOTHING = () -> {};

    private static final Method RUN_NOTHING = runMethodOf(NOTHING);

    private MappingFaults() {}

    /** Costs one reading of the clock, which it returns, if there has been no time for a fault since the earlier one. */
    static long throwAnySince(long earlierNanos) {
        long now = System.nanoTime();
        if (now - earlierNanos > QUICKEST_FAULT_NANOS) {
            throwAny();
        }
        return now;
    }

    /** Takes some 150 ns, and allocates nothing. */
    static void throwAny() {
        try {
            // Java 17 throws when the VM calls into Java, which is how it reflects on a lambda's class.
            RUN_NOTHING.invoke(NOTHING, NO_ARGUMENTS);
        } catch (InvocationTargetException e) {
            throw e.getCause() instanceof Error error ? error : new LinkageError("cannot run nothing", e);
        } catch (IllegalAccessException e) {
            throw new LinkageError("cannot run nothing", e);
        }
        // Later ones throw on the way back from any native method.
        if (Thread.holdsLock(NOTHING)) {
            throw new IllegalStateException("nobody takes this lock");
        }
    }

    private static Method runMethodOf(Runnable lambda) {
        try {
            Method run = lambda.getClass().getMethod("run");
            run.setAccessible(true);
            return run;
        } catch (NoSuchMethodException e) {
            throw new LinkageError("a Runnable has no run", e);
        }
    }
}
