package dev.headroom.controller.service;

import dev.headroom.controller.change.JournalSpace;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.Priority;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * What a service must answer, with no cleverness. Links and classes go by their place in {@link RandomTables}, and descriptors
 * are plain peak rates. When long work ends a call, and which of several equal victims goes, is the service's choice, so the
 * model only checks that it may.
 */
final class ReferenceModel {
    /** In place of a class: the hop goes by the route's peak rate. */
    static final int SIGNALLED = RandomTables.CLASSES.size();

    record Hop(int link, int trafficClass) {}

    /** {@code pcr} is 0 unless a hop is signalled. */
    record Route(List<Hop> hops, int pcr) {
        boolean crosses(int link) {
            return hops.stream().anyMatch(hop -> hop.link == link);
        }
    }

    /** A request's terms; null and 0 ask for nothing. */
    record Asked(Priority priority, int leaseMillis) {
        static final Asked NOTHING = new Asked(null, 0);
    }

    /** A call that the service has displaced for the request under way. It has no hops if it has ended. */
    record Victim(int owner, int id, int displacedHops, long graceUntil) {}

    static final class Call {
        Route route;
        Asked terms;
        long heldUntil;
        long renewedAt;
        long graceUntil;
        int displacedHops;
        boolean mentioned = true;

        boolean isDue(long now) {
            long deadline = heldUntil + graceUntil > 0
                    ? heldUntil + graceUntil
                    : terms.leaseMillis == 0 ? Long.MAX_VALUE : renewedAt + terms.leaseMillis;
            return deadline <= now;
        }
    }

    /** By owner and id; null where none is up. */
    final Call[][] calls;

    final ModelLinks links = new ModelLinks();
    final List<Victim> victims = new ArrayList<>();
    JournalSpace space = JournalSpace.AMPLE;
    long now = 1;
    int liveCalls;

    /** What a link that is not enforced would have answered to the latest route that was taken. */
    Outcome waived = Outcome.FITS;

    /** How many modifies were taken on a draining link or a full disk because they lighten. */
    long lightenings;

    private final int maxCalls;
    private final int[] ownersCalls;

    ReferenceModel(ModelLinks.Rules rules, int owners, int ids, int maxCalls) {
        links.use(rules);
        this.maxCalls = maxCalls;
        calls = new Call[owners][ids];
        ownersCalls = new int[owners];
    }

    Stream<Call> all() {
        return Arrays.stream(calls).flatMap(Arrays::stream).filter(Objects::nonNull);
    }

    Outcome ask(int owner, Route route, Asked asked) {
        Outcome outcome = mayAdd(owner, route);
        if (outcome != Outcome.FITS) {
            return outcome;
        }
        int setup = resolve(asked, route, null).priority.setup();
        links.count(route, 0, 0, 1);
        outcome = judge(route, new boolean[route.hops.size()], setup);
        links.count(route, 0, 0, -1);
        boolean hasPlace = liveCalls < maxCalls || (outcome == Outcome.FITS && links.weakestOn(route) > setup);
        return hasPlace ? outcome : Outcome.CALL_TABLE_FULL;
    }

    Outcome admit(int owner, int id, Route route, Asked asked, long heldUntil) {
        Call old = calls[owner][id];
        if (old != null) {
            boolean same = isUnchanged(old, route, resolve(asked, null, old)) && (heldUntil != 0 || old.heldUntil == 0);
            old.mentioned |= same;
            return same ? Outcome.ALREADY_ADMITTED : Outcome.ID_IN_USE;
        }
        Outcome outcome = ask(owner, route, asked);
        if (outcome != Outcome.FITS) {
            return outcome;
        }
        Asked terms = resolve(asked, route, null);
        boolean[] exempt = new boolean[route.hops.size()];
        links.count(route, 0, 0, 1);
        boolean onlyForAPlace =
                liveCalls == maxCalls && links.judge(route, exempt, Priority.WEAKEST, true) == Outcome.FITS;
        links.count(route, 0, 0, -1);
        if (onlyForAPlace) {
            Victim victim = victims.remove(0);
            require(
                    calls[victim.owner][victim.id].terms.priority.holding() == links.weakestOn(route),
                    "a weaker call has kept its place");
            endOrKeep(victim);
        } else {
            displace(route, exempt, terms.priority.setup());
        }
        require(liveCalls < maxCalls, "no victim has left the call table");
        return put(owner, id, route, terms, heldUntil, Outcome.ADMITTED);
    }

    Outcome modify(int owner, int id, Route route, Asked asked) {
        Call old = calls[owner][id];
        if (old == null) {
            return Outcome.UNKNOWN_CALL;
        }
        Asked terms = resolve(asked, route, old);
        if (isUnchanged(old, route, terms)) {
            waived = Outcome.FITS;
            return put(owner, id, route, terms, old.heldUntil, Outcome.MODIFIED);
        }
        Outcome outcome = links.rules().place(route);
        if (outcome != Outcome.FITS) {
            return space == JournalSpace.AMPLE ? outcome : Outcome.DISK_FULL;
        }
        count(old, -1);
        links.count(route, 0, 0, 1);
        boolean[] exempt = links.lighterHops(old.route, old.displacedHops, route);
        outcome = judgeChange(route, exempt, terms.priority.setup());
        links.count(route, 0, 0, -1);
        if (outcome == Outcome.FITS) {
            displace(route, exempt, terms.priority.setup());
        }
        count(old, 1);
        return outcome == Outcome.FITS ? put(owner, id, route, terms, old.heldUntil, Outcome.MODIFIED) : outcome;
    }

    Outcome declare(int owner, int id, Route route, Asked asked) {
        Call old = calls[owner][id];
        boolean held = old != null && old.heldUntil != 0;
        confirm(owner, id);
        Asked terms = resolve(asked, route, old);
        if (old != null && old.route.equals(route) && (old.displacedHops != 0 || old.terms.equals(terms))) {
            old.renewedAt = now;
            return held ? Outcome.MODIFIED : Outcome.ALREADY_ADMITTED;
        }
        Outcome outcome = !space.isAtLeast(JournalSpace.LOW)
                ? Outcome.DISK_FULL
                : old == null ? placeNew(route) : links.rules().place(route);
        return outcome == Outcome.FITS
                ? put(owner, id, route, terms, 0, old == null ? Outcome.ADMITTED : Outcome.MODIFIED)
                : outcome;
    }

    Outcome confirm(int owner, int id) {
        Call call = calls[owner][id];
        if (call == null) {
            return Outcome.UNKNOWN_CALL;
        }
        call.renewedAt = call.heldUntil == 0 ? call.renewedAt : now;
        call.heldUntil = 0;
        call.mentioned = true;
        return Outcome.CONFIRMED;
    }

    Outcome renew(int owner, int id) {
        if (calls[owner][id] == null) {
            return Outcome.UNKNOWN_CALL;
        }
        calls[owner][id].renewedAt = now;
        return Outcome.RENEWED;
    }

    Outcome renewAll(int owner) {
        IntStream.range(0, calls[owner].length).forEach(id -> renew(owner, id));
        return Outcome.RENEWED;
    }

    Outcome release(int owner, int id) {
        if (calls[owner][id] == null) {
            return Outcome.UNKNOWN_CALL;
        }
        count(calls[owner][id], -1);
        calls[owner][id] = null;
        liveCalls--;
        ownersCalls[owner]--;
        return Outcome.RELEASED;
    }

    /** The hops of a class that count on a link, from scratch. */
    long recount(int link, int trafficClass) {
        return all().mapToLong(call -> IntStream.range(0, call.route.hops.size())
                        .filter(at -> (call.displacedHops >> at & 1) == 0
                                && call.route.hops.get(at).equals(new Hop(link, trafficClass)))
                        .count())
                .sum();
    }

    /** With no route, classes' priorities are left out. */
    private Asked resolve(Asked asked, Route route, Call old) {
        Priority priority =
                asked.priority == null && route != null ? links.rules().priority(route.hops.get(0)) : asked.priority;
        Asked had = old == null ? new Asked(Priority.DEFAULT, 0) : old.terms;
        return new Asked(
                priority == null ? had.priority : priority,
                asked.leaseMillis == 0 ? had.leaseMillis : asked.leaseMillis);
    }

    private static boolean isUnchanged(Call old, Route route, Asked terms) {
        return old.route.equals(route) && old.terms.equals(terms) && old.displacedHops == 0;
    }

    private Outcome put(int owner, int id, Route route, Asked terms, long heldUntil, Outcome success) {
        release(owner, id);
        Call call = new Call();
        call.route = route;
        call.terms = terms;
        call.heldUntil = heldUntil;
        call.renewedAt = now;
        calls[owner][id] = call;
        liveCalls++;
        ownersCalls[owner]++;
        count(call, 1);
        return success;
    }

    private void count(Call call, int change) {
        links.count(call.route, call.terms.priority.holding(), call.displacedHops, change);
    }

    private Outcome mayAdd(int owner, Route route) {
        if (space != JournalSpace.AMPLE) {
            return Outcome.DISK_FULL;
        }
        return ownersCalls[owner] >= links.rules().tables.owners().mostCalls("owner-" + owner)
                ? Outcome.OWNER_LIMIT
                : links.rules().place(route);
    }

    private Outcome placeNew(Route route) {
        Outcome outcome = links.rules().place(route);
        return outcome == Outcome.FITS && liveCalls == maxCalls ? Outcome.CALL_TABLE_FULL : outcome;
    }

    /** A route that is counted fits if it would with every weaker call gone. */
    private Outcome judge(Route route, boolean[] exempt, int setup) {
        waived = links.judge(route, exempt, Priority.WEAKEST, false);
        return waived == Outcome.FITS ? waived : links.judge(route, exempt, setup, true);
    }

    private Outcome judgeChange(Route route, boolean[] exempt, int setup) {
        boolean lightens = IntStream.range(0, exempt.length).allMatch(hop -> exempt[hop]);
        if (space != JournalSpace.AMPLE && (!lightens || space == JournalSpace.NONE)) {
            return Outcome.DISK_FULL;
        }
        lightenings += lightens && (space != JournalSpace.AMPLE || links.draining[route.hops.get(0).link]) ? 1 : 0;
        return judge(route, exempt, setup);
    }

    /** Checks the service's victims for a route that may be taken, and ends them or gives them their grace. */
    private void displace(Route route, boolean[] exempt, int setup) {
        links.count(route, 0, 0, 1);
        IntPredicate fitsUpTo = weakest -> links.judge(route, exempt, weakest, true) == Outcome.FITS;
        List<Call> chosen =
                victims.stream().map(victim -> calls[victim.owner][victim.id]).toList();
        for (Call call : chosen) {
            require(call.terms.priority.holding() > setup, "a call that is no weaker has been displaced");
            require(!fitsUpTo.test(call.terms.priority.holding()), "weaker victims would have done");
        }
        chosen.forEach(call -> count(call, -1));
        for (Call call : chosen) {
            count(call, 1);
            require(!fitsUpTo.test(Priority.WEAKEST), "a victim was not needed");
            count(call, -1);
        }
        chosen.forEach(call -> count(call, 1));
        victims.forEach(this::endOrKeep);
        victims.clear();
        require(fitsUpTo.test(Priority.WEAKEST), "the victims have not made room");
        links.count(route, 0, 0, -1);
    }

    private void endOrKeep(Victim victim) {
        Call call = calls[victim.owner][victim.id];
        if (victim.displacedHops == 0) {
            release(victim.owner, victim.id);
            return;
        }
        long until = IntStream.range(0, call.route.hops.size())
                .filter(at -> ((victim.displacedHops & ~call.displacedHops) >> at & 1) != 0)
                .mapToLong(at ->
                        now + links.rules().policy(call.route.hops.get(at).link).graceMillis())
                .min()
                .orElseThrow();
        require(call.heldUntil == 0 && until > now, "a call has a grace that it should not have");
        require(
                victim.graceUntil == (call.graceUntil == 0 ? until : Math.min(until, call.graceUntil)),
                "a grace has the wrong end");
        count(call, -1);
        call.displacedHops |= victim.displacedHops;
        call.graceUntil = victim.graceUntil;
        count(call, 1);
    }

    static void require(boolean condition, String otherwise) {
        if (!condition) {
            throw new AssertionError(otherwise);
        }
    }
}
