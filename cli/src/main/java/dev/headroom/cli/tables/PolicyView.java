package dev.headroom.cli.tables;

import dev.headroom.cli.console.Output;
import dev.headroom.cli.console.TextTable;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.UserText;
import dev.headroom.protocol.table.LinkPolicy;
import dev.headroom.protocol.table.LinkTable;
import dev.headroom.protocol.table.Shares;
import dev.headroom.protocol.table.Tables;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** A link's policy as inspect shows it. The text leaves out what is at its default. */
record PolicyView(LinkTable table, List<String> classNames) {
    private static final String BELIEF = "the target rests on the belief that calls send less than they declare";

    static PolicyView of(Tables tables, LinkTable table) {
        return new PolicyView(
                table,
                table.classIds().stream()
                        .map(classId -> tables.classes().get(classId).name())
                        .toList());
    }

    Map<String, Object> json() {
        LinkPolicy policy = table.policy();
        Map<String, Object> groups = new LinkedHashMap<>();
        for (Shares.Group group : policy.shares().groups()) {
            groups.put(
                    group.name(),
                    Output.object(
                            "classes", members(group),
                            "max_share", group.maxShare() < 1 ? group.maxShare() : null,
                            "max_calls", group.maxCalls() < Limits.MAX_CALLS ? group.maxCalls() : null));
        }
        return Output.object(
                "class_policy",
                quotas(),
                "groups",
                groups,
                "enforce",
                policy.enforced(),
                "on_shrink",
                policy.sheds() ? "shed" : "keep",
                "grace_seconds",
                policy.graceMillis() / 1e3,
                "stale_after_seconds",
                policy.staleMillis() / 1e3,
                "overbook",
                policy.overbook(),
                "overbooked",
                policy.isOverbooked(),
                "sending",
                byClass(policy.sending()),
                "notes",
                policy.isOverbooked() ? List.of("overbooked: " + BELIEF) : List.of());
    }

    void addTo(TextTable facts) {
        LinkPolicy policy = table.policy();
        quotas().forEach((name, quota) -> facts.row(
                "policy." + name,
                (quota.mostCalls() < Limits.MAX_CALLS ? "at most " + quota.mostCalls() + " calls, " : "")
                        + quota.reservedCalls() + " reserved"));
        policy.shares().groups().forEach(group -> facts.row("group." + group.name(), describe(group)));
        if (!policy.enforced()) {
            facts.row("enforce", "false: calls that do not fit are admitted and counted, so no target is kept");
        }
        if (policy.sheds()) {
            facts.row("on_shrink", "shed");
        }
        if (policy.graceMillis() > 0) {
            facts.row("grace_seconds", Output.number(policy.graceMillis() / 1e3));
        }
        if (policy.staleMillis() != LinkPolicy.DEFAULT.staleMillis()) {
            facts.row("stale_after_seconds", Output.number(policy.staleMillis() / 1e3));
        }
        if (policy.isOverbooked()) {
            facts.row(
                    "overbook",
                    percent(policy.overbook()) + (policy.overbook() > 1 ? "" : ", but for the classes below") + "; "
                            + BELIEF);
            byClass(policy.sending())
                    .forEach((name, call) -> facts.row(
                            "overbook." + name,
                            percent(call.overbook()) + ", a mean of " + UserText.quantity(call.meanBps(), "bit/s")));
        }
    }

    private Map<String, LinkTable.Quota> quotas() {
        Map<String, LinkTable.Quota> quotas = byClass(table.quotas());
        quotas.values().removeIf(LinkTable.Quota.NONE::equals);
        return quotas;
    }

    private String describe(Shares.Group group) {
        List<String> limits = new ArrayList<>();
        if (group.maxShare() < 1) {
            limits.add(percent(group.maxShare()) + " of the link");
        }
        if (group.maxCalls() < Limits.MAX_CALLS) {
            limits.add(group.maxCalls() + " calls");
        }
        return String.join(", ", members(group))
                + (limits.isEmpty() ? ": no limit" : ": at most " + String.join(" and ", limits));
    }

    private List<String> members(Shares.Group group) {
        return group.members().stream().map(classNames::get).toList();
    }

    private <T> Map<String, T> byClass(List<T> values) {
        Map<String, T> named = new LinkedHashMap<>();
        for (int classIndex = 0; classIndex < values.size(); classIndex++) {
            named.put(classNames.get(classIndex), values.get(classIndex));
        }
        return named;
    }

    private static String percent(double share) {
        return Output.number(100 * share) + "%";
    }
}
