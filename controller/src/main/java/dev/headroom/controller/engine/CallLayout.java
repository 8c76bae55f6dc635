package dev.headroom.controller.engine;

import java.util.Arrays;

/**
 * What a list of an engine's calls leaves out, and pages of calls depend on.
 *
 * @param entries the live calls' entries, rising, and then the free ones in the order in which they will be used
 * @param mentionAges for each live call, the resyncs that its owner has begun since it last mentioned the call
 */
public record CallLayout(int[] entries, int[] mentionAges) {
    public static CallLayout of(Engine engine) {
        int[] entries = engine.calls().entryOrder();
        return new CallLayout(
                entries,
                Arrays.stream(entries, 0, engine.liveCalls())
                        .map(engine.calls()::mentionAge)
                        .toArray());
    }

    /** Gives an unused engine this layout. {@code install} must add the calls in the order in which they were listed. */
    public void restore(Engine engine, Runnable install) {
        engine.calls().useEntriesInOrder(entries);
        install.run();
        for (int call = 0; call < mentionAges.length; call++) {
            engine.calls().setMentionAge(entries[call], mentionAges[call]);
        }
    }
}
