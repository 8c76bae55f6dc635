package dev.headroom.controller.cluster;

import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.UserText;
import dev.headroom.protocol.client.ClusterStatus;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalInt;
import java.util.function.Predicate;

/** What a member says of itself, to the others and to people, and what it makes of their reports. */
final class Presence {
    // Set by the member's thread.
    volatile boolean takingPart;
    volatile boolean wantsCopy;
    long logStart;

    private final Membership membership;
    private final Host host;
    private final Standing standing;
    private final RollCall rollCall;
    private ClusterStatus.Role told = ClusterStatus.Role.STARTING;

    Presence(Membership membership, Host host, Standing standing, RollCall rollCall) {
        this.membership = membership;
        this.host = host;
        this.standing = standing;
        this.rollCall = rollCall;
    }

    /** For any thread. */
    ClusterStatus status() {
        ClusterStatus.Role role = role();
        ClusterStatus.Member[] members =
                new ClusterStatus.Member[membership.members().size()];
        Arrays.fill(members, new ClusterStatus.Member(ClusterStatus.Role.UNREACHABLE, standing.applied));
        long furthest = standing.applied;
        for (RollCall.Heard heard : rollCall.heard()) {
            RollCall.Report report = heard.report();
            furthest = Math.max(furthest, report.applied());
            members[heard.member()] = heard.isRecent()
                    ? new ClusterStatus.Member(report.role(), heard.lagBytes())
                    : new ClusterStatus.Member(
                            ClusterStatus.Role.UNREACHABLE, Math.max(0, standing.applied - report.applied()));
        }
        members[membership.self()] = new ClusterStatus.Member(role, furthest - standing.applied);
        // A member that has started from a snapshot has not seen the start of its term.
        int leader = role.isReady() && standing.leader != Standing.NO_LEADER
                ? standing.leader
                : rollCall.leader(standing.term).map(RollCall.Heard::member).orElse(Standing.NO_LEADER);
        return new ClusterStatus(
                membership.self(), leader < 0 ? OptionalInt.empty() : OptionalInt.of(leader), List.of(members));
    }

    /** Takes its part in the roll call, and logs a change of its role. */
    void exchange() throws IOException {
        ClusterStatus.Role role = role();
        rollCall.exchange(new RollCall.Report(
                role,
                standing.origin,
                standing.term,
                standing.applied,
                standing.committed,
                logStart,
                hasSeed(),
                wantsCopy,
                standing.snapshotTerm == standing.term));
        if (role != told && (role.isReady() || told.isReady())) {
            host.log()
                    .announce(
                            role.isReady()
                                    ? "member " + membership.self() + " is the cluster's " + role.label() + ", in term "
                                            + standing.term
                                    : "member " + membership.self() + " has lost touch with the cluster's majority");
            told = role;
        }
        standing.copyWanted = anySays(RollCall.Report::wantsCopy);
        checkOrigin();
    }

    /** Whether it should now offer a service to found the cluster on. An empty one would keep out another member's seed. */
    boolean isToOffer() {
        return standing.mustOffer && (hasSeed() || !anySays(RollCall.Report::hasSeed));
    }

    private ClusterStatus.Role role() {
        if (!takingPart) {
            return wantsCopy ? ClusterStatus.Role.CATCHING_UP : ClusterStatus.Role.STARTING;
        }
        if (!standing.electing && standing.settled && standing.isInTouch()) {
            return standing.leader == membership.self() ? ClusterStatus.Role.LEADER : ClusterStatus.Role.FOLLOWER;
        }
        return standing.electing && rollCall.leader(standing.term).isEmpty()
                ? ClusterStatus.Role.CANDIDATE
                : ClusterStatus.Role.CATCHING_UP;
    }

    /** Aeron cannot tell two clusters on the same addresses apart, and would mix their logs. */
    private void checkOrigin() {
        long own = standing.origin;
        List<RollCall.Report> strangers = rollCall.heard().stream()
                .filter(RollCall.Heard::isRecent)
                .map(RollCall.Heard::report)
                .filter(report -> own != 0 && report.origin() != 0 && report.origin() != own)
                .toList();
        if (strangers.size() >= membership.majority()
                || strangers.stream().anyMatch(report -> report.role().isReady())) {
            throw new BadInputException(
                    UserText.plain(host.folder().toString())
                            + " is of another cluster than the other members' folders; to join theirs, start with an empty folder");
        }
    }

    private boolean hasSeed() {
        return host.history().seed() != 0 && !standing.settled;
    }

    private boolean anySays(Predicate<RollCall.Report> word) {
        return rollCall.heard().stream().anyMatch(heard -> heard.isRecent() && word.test(heard.report()));
    }
}
