package dev.headroom.controller.engine;

import dev.headroom.protocol.table.Rule;

/** Evaluates {@link Rule.Count}. */
final class CountState extends RuleState {
    private final int[] limits;

    CountState(Rule.Count rule) {
        limits = rule.limits();
    }

    @Override
    void changed(int slot, long change) {}

    @Override
    boolean holds(int[] calls, int totalCalls) {
        int slot = 0;
        while (slot < calls.length - 1 && calls[slot] == 0) {
            slot++;
        }
        return calls[slot] == totalCalls && totalCalls <= limits[slot];
    }
}
