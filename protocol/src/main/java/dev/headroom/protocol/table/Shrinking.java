package dev.headroom.protocol.table;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** What {@link LinkTable#at} makes a link's rules and signalling of. A mix fits if the rule of any family holds. */
public record Shrinking(List<RuleFamily> rules, @Nullable SignallingFamily signalling) {
    public Shrinking {
        rules = List.copyOf(rules);
    }

    /**
     * For a table whose limits are all in proportion to the rate, those of its sums too. Below the configured rate it has no grid
     * for descriptors.
     */
    public static Shrinking proportional(LinkTable table) {
        Signalling signalling = table.signalling();
        return new Shrinking(
                table.rules().stream()
                        .<RuleFamily>map(rule -> new RuleFamily.Scaled(Ladder.of(rule)))
                        .toList(),
                signalling == null
                        ? null
                        : new SignallingFamily(
                                false,
                                signalling.sums().stream()
                                        .map(row -> row.stream()
                                                .map(sum ->
                                                        SignallingFamily.Sums.proportional(sum, table.capacityBps()))
                                                .toList())
                                        .toList(),
                                null));
    }

    boolean isFor(int classes, @Nullable Signalling configured) {
        return rules.stream().allMatch(family -> family.isFor(classes))
                && (signalling == null || (configured != null && signalling.isFor(configured)));
    }
}
