package dev.headroom.controller.engine;

/** Evaluates one rule for one link. {@code calls} is the link's count for each class, which its owner keeps. */
abstract sealed class RuleState permits CountState, FrontierState, GridState {
    /** Notes that a class's count has changed by {@code change}. */
    abstract void changed(int slot, long change);

    abstract boolean holds(int[] calls, int totalCalls);
}
