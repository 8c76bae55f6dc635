package dev.headroom.controller.engine;

import dev.headroom.protocol.table.Rule;

/** Evaluates one rule for one link. A mix gives the calls of each of the link's classes. */
sealed class RuleState permits GridState {
    /** What a rule says of the mixes in a box. */
    enum InBox {
        HOLDS,
        FAILS,
        DEPENDS
    }

    private final Rule rule;

    RuleState(Rule rule) {
        this.rule = rule;
    }

    static RuleState of(Rule rule) {
        return rule instanceof Rule.Grid grid ? new GridState(grid) : new RuleState(rule);
    }

    /** For any mix. */
    boolean holds(int[] mix) {
        return rule.holds(mix);
    }

    /** Gets ready to follow a mix while it stays between these two. */
    InBox focus(int[] floor, int[] mix, int[] ceiling) {
        if (holds(ceiling)) {
            return InBox.HOLDS;
        }
        return holds(floor) ? InBox.DEPENDS : InBox.FAILS;
    }

    /** A class of the followed mix has this many calls more. */
    void changed(int classIndex, long change) {}

    /** For the followed mix. */
    boolean holdsInBox(int[] floor, int[] mix) {
        return holds(mix);
    }
}
