package dev.headroom.controller.engine;

import dev.headroom.protocol.table.Rule;

/** Evaluates {@link Rule.Frontier}. */
final class FrontierState extends RuleState {
    private final Rule.Frontier rule;
    private long across;
    private long up;

    FrontierState(Rule.Frontier rule) {
        this.rule = rule;
    }

    @Override
    void changed(int slot, long change) {
        across += change * rule.acrossWeights()[slot];
        up += change * rule.upWeights()[slot];
    }

    @Override
    boolean holds(int[] calls, int totalCalls) {
        long steps = (across + rule.step() - 1) / rule.step();
        return steps < rule.upLimits().length && up <= rule.upLimits()[(int) steps];
    }
}
