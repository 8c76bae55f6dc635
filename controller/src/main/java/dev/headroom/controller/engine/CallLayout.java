package dev.headroom.controller.engine;

import java.util.Arrays;

/**
 * What a list of an engine's calls leaves out, and later answers depend on.
 *
 * @param entries the live calls' entries, rising, and then the free ones in the order in which they will be used
 * @param mentionAges for each live call, the resyncs that its owner has begun since it last mentioned the call
 * @param victimOrder the order in which calls of the same priority would be displaced
 * @param deadlines for each live call; a list of calls has none for leases
 * @param renewedAt for each owner, when it last renewed all its leases
 */
public record CallLayout(int[] entries, int[] mentionAges, int[] victimOrder, long[] deadlines, long[] renewedAt) {
    public static CallLayout of(Engine engine) {
        LiveCalls calls = engine.calls();
        int[] entries = calls.table.entryOrder();
        return new CallLayout(
                entries,
                Arrays.stream(entries, 0, engine.liveCalls())
                        .map(calls.table::mentionAge)
                        .toArray(),
                calls.index.order(),
                Arrays.stream(entries, 0, engine.liveCalls())
                        .mapToLong(calls.deadlines::deadline)
                        .toArray(),
                calls.renewedAt.clone());
    }

    /** For an unused engine, which must then get the calls in the order in which they were listed. */
    public void prepare(Engine engine) {
        engine.calls().table.useEntriesInOrder(entries);
    }

    /** Once it has them all. */
    public void complete(Engine engine) {
        LiveCalls calls = engine.calls();
        for (int call = 0; call < mentionAges.length; call++) {
            calls.table.setMentionAge(entries[call], mentionAges[call]);
            calls.deadlines.set(entries[call], deadlines[call]);
        }
        calls.index.setOrder(victimOrder);
        System.arraycopy(renewedAt, 0, calls.renewedAt, 0, renewedAt.length);
    }
}
