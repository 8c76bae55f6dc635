package dev.headroom.controller.ledger;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.headroom.controller.engine.CallFilter;
import dev.headroom.controller.engine.Engine;
import dev.headroom.controller.engine.LinkView;
import dev.headroom.controller.engine.Links;
import dev.headroom.controller.journal.Storage;
import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.client.CallSpec;
import dev.headroom.protocol.table.LinkTable;
import dev.headroom.protocol.table.Rule;
import dev.headroom.protocol.table.Tables;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Seeded commands, repeats, reloads, resyncs and crashes against a plain model, with a real journal underneath. */
class LedgerSimulationTest {
    private static final int COMMANDS = 1_000_000;
    private static final int MAX_CALLS = 48;
    private static final List<String> OWNERS = List.of("x", "y", "z");
    private static final List<String> LINKS = List.of("east", "west", "north", "south");
    private static final List<String> CLASSES = List.of("a", "b", "c", "d");

    @TempDir
    Path folder;

    private final Map<Object, Integer> seen = new HashMap<>();
    private SplittableRandom random;
    private PlainModel model;
    private Ledger ledger;
    private long now = 1;
    private boolean reloading;

    @ParameterizedTest
    @ValueSource(longs = {1, 2})
    void theLedgerNeverDiffersFromThePlainModel(long seed) {
        random = new SplittableRandom(seed);
        model = new PlainModel(randomTables(), MAX_CALLS);
        open();
        for (int command = 0; command < COMMANDS; command++) {
            try {
                step();
            } catch (AssertionError e) {
                throw new AssertionError("seed " + seed + ", command " + command, e);
            }
        }
        restart();
        List.copyOf(model.calls.keySet()).forEach(key -> ledger.release(owner(key.owner()), key.id(), false));
        assertEverySumIsZero();
        ledger.close();
        assertThat(seen)
                .containsKeys(
                        "reloaded",
                        "reload refused",
                        "restarted",
                        "start refused",
                        Outcome.ADMITTED,
                        Outcome.ALREADY_ADMITTED,
                        Outcome.MODIFIED,
                        Outcome.ID_IN_USE,
                        Outcome.NO_CELL_RATE,
                        Outcome.CALL_LIMIT,
                        Outcome.CLASS_LIMIT,
                        Outcome.CALL_TABLE_FULL,
                        Outcome.LINK_DRAINING,
                        Outcome.CLASS_NOT_CARRIED);
    }

    private void step() {
        int draw = random.nextInt(100_000);
        if (draw < 3) {
            restart();
        } else if (draw < 200 && !reloading) {
            reload();
        } else if (draw < 400) {
            resync();
        } else if (draw < 700) {
            operate();
        } else if (draw < 6000) {
            now += random.nextInt(20);
            ledger.advanceTo(now);
            model.advanceTo(now);
        } else if (draw < 12_000) {
            ledger.work();
        } else {
            callCommand(
                    new PlainModel.Key(pick(OWNERS), random.nextInt(40)),
                    randomHops(),
                    random.nextInt(10),
                    random.nextInt(8) == 0 ? 2 : 1);
        }
    }

    private void callCommand(PlainModel.Key key, List<CallSpec.Hop> hops, int kind, int times) {
        int owner = owner(key.owner());
        int holdMillis = kind == 0 ? random.nextInt(1, 300) : 0;
        for (int time = 0; time < times; time++) {
            if (kind < 5) {
                check(
                        ledger.admit(owner, key.id(), path(hops), holdMillis),
                        model.admit(key, hops, holdMillis == 0 ? 0 : now + holdMillis));
            } else if (kind < 7) {
                check(ledger.release(owner, key.id(), false), model.release(key));
            } else if (kind < 9) {
                check(ledger.modify(owner, key.id(), path(hops)), model.modify(key, hops));
            } else {
                check(ledger.confirm(owner, key.id()), model.confirm(key));
            }
        }
    }

    private void resync() {
        String name = pick(OWNERS);
        ledger.beginResync(owner(name), 0);
        Set<PlainModel.Key> declared = new HashSet<>();
        for (int call = random.nextInt(20); call > 0; call--) {
            PlainModel.Key key = new PlainModel.Key(name, random.nextInt(40));
            List<CallSpec.Hop> hops = model.calls.containsKey(key) && random.nextBoolean()
                    ? model.calls.get(key).hops()
                    : randomHops();
            check(ledger.declare(owner(name), key.id(), path(hops)), model.declare(key, hops));
            declared.add(key);
        }
        assertThat(ledger.endResync(owner(name), 0)).isZero();
        model.calls.keySet().removeIf(key -> key.owner().equals(name) && !declared.contains(key));
        assertSameCalls();
    }

    private void operate() {
        String link = pick(model.tables.directory().links());
        int id = ledger.engine().directory().linkId(link);
        if (random.nextInt(4) == 0) {
            ledger.releaseCalls(new CallFilter().of(CallFilter.ANY, id), 0);
            model.calls
                    .values()
                    .removeIf(call ->
                            call.hops().stream().anyMatch(hop -> hop.link().equals(link)));
        } else if (ledger.drain(id, random.nextInt(8) == 0) && ledger.engine().isDraining(id)) {
            model.draining.add(link);
        } else {
            model.draining.remove(link);
        }
    }

    /** It ends at some later step of work, with other commands in between. */
    private void reload() {
        Tables next = randomTables();
        reloading = true;
        ledger.beginReload(TableSet.of(next), new Links(next, ledger.engine().directory()), refusal -> {
            reloading = false;
            assertThat(refusal.isEmpty()).isEqualTo(model.hasPlaceForAll(next));
            model.tables = refusal.isEmpty() ? next : model.tables;
            seen.merge(refusal.isEmpty() ? "reloaded" : "reload refused", 1, Integer::sum);
        });
    }

    /** A crash just after a commit, perhaps in the middle of a snapshot or a reload, and a start with other tables. */
    private void restart() {
        ledger.commit();
        ledger.close();
        reloading = false;
        Tables earlier = model.tables;
        model.tables = randomTables();
        if (!model.hasPlaceForAll(model.tables)) {
            assertThatThrownBy(this::open).hasMessageContaining("have no place");
            seen.merge("start refused", 1, Integer::sum);
            model.tables = earlier;
        }
        open();
        model.draining.retainAll(model.tables.directory().links());
        seen.merge("restarted", 1, Integer::sum);
        assertSameCalls();
    }

    private void open() {
        ledger = Ledger.open(
                TableSet.of(model.tables), new Storage(folder, false, 256 * 1024, 0, false), MAX_CALLS, now);
    }

    private void assertSameCalls() {
        Map<PlainModel.Key, PlainModel.Call> actual = new HashMap<>();
        ledger.engine()
                .listCalls(
                        new CallFilter(),
                        0,
                        MAX_CALLS,
                        (owner, id, heldUntil, path) -> actual.put(
                                new PlainModel.Key(ledger.owners().names().get(owner), id),
                                new PlainModel.Call(
                                        CallSpec.of(path, ledger.engine().directory())
                                                .hops(),
                                        heldUntil)));
        assertThat(actual).isEqualTo(model.calls);
    }

    private void assertEverySumIsZero() {
        Engine fresh = new Engine(model.tables, 1);
        Engine used = ledger.engine();
        assertThat(List.of((long) used.liveCalls(), (long) used.heldCalls(), used.liveHops()))
                .containsOnly(0L);
        for (String link : fresh.directory().links()) {
            for (String name : fresh.directory().classes()) {
                LinkView view = used.link(used.directory().linkId(link));
                assertThat(view.calls(used.directory().classId(name))).isZero();
                assertThat(view.room(used.directory().classId(name)))
                        .isEqualTo(fresh.link(fresh.directory().linkId(link))
                                .room(fresh.directory().classId(name)));
            }
        }
    }

    private void check(Outcome actual, Outcome expected) {
        if (actual != expected) {
            throw new AssertionError("got " + actual + ", expected " + expected);
        }
        seen.merge(actual, 1, Integer::sum);
    }

    private int owner(String name) {
        return ledger.owner(name, any -> false);
    }

    private CallPath path(List<CallSpec.Hop> hops) {
        return new CallSpec(hops, null).path(ledger.engine().directory());
    }

    private <T> T pick(List<T> from) {
        return from.get(random.nextInt(from.size()));
    }

    private List<CallSpec.Hop> randomHops() {
        return Stream.generate(() -> new CallSpec.Hop(pick(LINKS), pick(CLASSES)))
                .limit(random.nextInt(1, 4))
                .toList();
    }

    /** Mostly all names, in a random order, so that ids differ from one set of tables to the next. */
    private List<String> some(List<String> names) {
        List<String> shuffled = new ArrayList<>(names);
        Collections.shuffle(shuffled, new Random(random.nextLong()));
        return shuffled.subList(random.nextInt(8) == 0 ? 1 : 0, names.size());
    }

    private Tables randomTables() {
        List<String> classes = some(CLASSES);
        List<String> links = some(LINKS);
        List<LinkTable> tables = links.stream()
                .map(link ->
                        randomTable(some(classes).stream().map(classes::indexOf).toList()))
                .toList();
        return new Tables(
                classes.stream().map(name -> new Tables.ClassEntry(name, "", 1)).toList(),
                links.stream()
                        .map(name -> new Tables.LinkEntry(name, links.indexOf(name)))
                        .toList(),
                tables);
    }

    private LinkTable randomTable(List<Integer> classIds) {
        int classes = classIds.size();
        List<Rule.Row> rows = Stream.generate(() -> new Rule.Row(
                        random.longs(3, 300, 2000).toArray(),
                        Stream.generate(() -> random.longs(3, 1, 100).toArray())
                                .limit(classes)
                                .toArray(long[][]::new)))
                .limit(3)
                .toList();
        List<LinkTable.Quota> quotas = Stream.generate(() -> random.nextInt(4) == 0
                        ? new LinkTable.Quota(random.nextInt(3, 9), random.nextInt(3))
                        : LinkTable.Quota.NONE)
                .limit(classes)
                .toList();
        return new LinkTable(
                "test",
                100,
                random.nextInt(15, 60),
                classIds,
                quotas,
                List.of(new Rule.Count(random.ints(classes, 0, 30).toArray()), new Rule.Grid(rows)),
                null,
                List.of());
    }
}
