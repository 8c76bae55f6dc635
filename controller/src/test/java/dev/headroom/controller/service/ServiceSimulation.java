package dev.headroom.controller.service;

import static dev.headroom.controller.service.ReferenceModel.require;
import static org.assertj.core.api.Assertions.assertThat;

import dev.headroom.controller.Outputs;
import dev.headroom.controller.Requests;
import dev.headroom.controller.change.JournalSpace;
import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Directory;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.sbe.AnswerDecoder;
import dev.headroom.protocol.sbe.NameKind;
import dev.headroom.protocol.sbe.ReleasedDecoder;
import dev.headroom.protocol.sbe.WelcomeDecoder;
import dev.headroom.protocol.wire.Frames;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.agrona.DirectBuffer;

/** Drives a service with seeded requests, time, reloads, a failing disk and crashes. A failure names its seed. */
final class ServiceSimulation {
    private static final int OWNERS = 6;
    private static final int IDS = 700;
    private static final int MAX_CALLS = 2000;
    private static final int CLIENTS = 8;
    private static final int TABLE_SETS = 32;

    /** One control plane. Owner n has the number and the id n, since they first connect in order. */
    private static final class Client {
        private long session = -1;
        private long epoch;
        private boolean speaksVersion1;

        /** In a resync, the next id to declare, and after the last the cursor of its end. */
        private int declaring = -1;

        private long cursor;
    }

    /** How often each outcome and event has come up. */
    final Map<Object, Integer> seen = new HashMap<>();

    private final long seed;
    private final boolean withTwin;
    private final boolean withModel;
    private final SplittableRandom random;
    private final List<TableSet> tableSets;
    private final Client[] clients = Stream.generate(Client::new).limit(CLIENTS).toArray(Client[]::new);
    private final Requests requests = new Requests();
    private final RandomCalls calls;
    private final ModelCheck check;
    private final Twins twins;
    private final SideCommands side;
    private final long[] outcomes = new long[Outcome.values().length];
    private boolean tablesWanted;
    private long nextSession;
    private long now = 1;

    /** The model knows no grid, so without it the links have grids and the calls every kind of descriptor. */
    ServiceSimulation(long seed, boolean withTwin, boolean withModel) {
        this.seed = seed;
        this.withTwin = withTwin;
        this.withModel = withModel;
        random = new SplittableRandom(seed);
        tableSets = Stream.generate(new RandomTables(random, !withModel)::next)
                .limit(TABLE_SETS)
                .map(TableSet::of)
                .toList();
        calls = new RandomCalls(random, !withModel);
        check = new ModelCheck(
                new ReferenceModel(new ModelLinks.Rules(tableSets.get(0).tables()), OWNERS, IDS, MAX_CALLS));
        twins = new Twins(tableSets.get(0), MAX_CALLS, withModel ? check::onChange : change -> {});
        check.service = twins.service;
        twins.outputs.onPush = withModel ? check.notices::onPush : (page, session) -> {};
        side = new SideCommands(random, twins, check, withModel);
        IntStream.range(0, CLIENTS).forEach(this::connect);
    }

    void run(long commands) {
        for (long command = 0; command < commands; command++) {
            try {
                step();
            } catch (AssertionError | RuntimeException e) {
                throw new AssertionError("seed " + seed + ", command " + command, e);
            }
        }
        Arrays.stream(Outcome.values())
                .filter(outcome -> outcomes[outcome.ordinal()] > 0)
                .forEach(this::see);
        check.kinds.forEach(this::see);
        if (check.notices.pushes > 0) {
            see("pushed");
        }
        if (check.model.lightenings > 0) {
            see("lightened");
        }
    }

    private void step() {
        int draw = random.nextInt(100_000);
        if (draw < 90_000) {
            request(random.nextInt(CLIENTS));
        } else if (draw < 93_000) {
            now += random.nextInt(4000) == 0 ? 5000 : random.nextInt(4);
            check.model.now = now;
            twins.give(service -> service.time(now));
        } else if (draw < 99_000) {
            twins.give(Service::step);
        } else if (draw < 99_900) {
            manage(random.nextInt(CLIENTS));
        } else {
            disturb(draw - 99_900);
        }
        twins.outputs.reloads.forEach(this::noteReload);
        twins.outputs.clear();
        if (withModel && draw >= 93_000) {
            check.followRates();
        }
    }

    /** {@code kind} is below 100. */
    private void disturb(int kind) {
        if (kind < 1) {
            crash();
        } else if (kind < 2 && withModel) {
            check.compareAll(calls);
        } else if (kind < 6) {
            settle();
        } else if (kind < 30 && withTwin) {
            twins.restoreTwin();
            see(twins.service.reloader.hasWork() ? "twin restored in a reload" : "twin restored");
            see(twins.service.engine().rates().hasWork() ? "twin restored in a change of rate" : "twin restored");
            see(twins.service.linkReports.hasWork() ? "twin restored in a report" : "twin restored");
        } else if (kind < 50) {
            JournalSpace space = JournalSpace.values()[random.nextInt(8) == 0 ? random.nextInt(1, 4) : 0];
            check.model.space = space;
            twins.give(service -> service.space(space));
        } else if (kind < 65) {
            connect(random.nextInt(CLIENTS));
        } else if (kind < 85) {
            twins.restatePage();
        } else if (tablesWanted) {
            loadTables();
        }
    }

    /** Lets the service finish its work, with no request between the steps. */
    private void settle() {
        while (twins.service.hasWork()) {
            twins.give(Service::step);
            twins.outputs.reloads.forEach(this::noteReload);
            if (withModel) {
                check.followRates();
            }
        }
        twins.outputs.clear();
        if (withModel) {
            check.requireSettled();
        }
    }

    private void connect(int index) {
        Client client = clients[index];
        long old = client.session;
        if (random.nextBoolean()) {
            twins.give(service -> service.close(old));
        }
        client.session = nextSession++;
        client.declaring = -1;
        client.speaksVersion1 = index == 2 || index == 6;
        twins.give(service -> service.open(client.session, index % 2 == 0 ? null : "owner-" + index % OWNERS));
        Outputs reply = twins.request(
                client.session,
                requests.hello("owner-" + index % OWNERS, client.speaksVersion1 ? 1 : 2, index + 1, client.epoch));
        // A fenced client comes back as a fresh process.
        client.epoch = reply.replyIs(WelcomeDecoder.TEMPLATE_ID)
                ? reply.reply(new WelcomeDecoder()).epoch()
                : 0;
        see(client.epoch == 0 ? "fenced" : "welcomed");
    }

    /** Null if it must wait, or has just connected again. */
    private Client ready(int index) {
        Client client = clients[index];
        if (twins.service.isReady(client.session)) {
            return client;
        }
        if (twins.outputs.dismissed.remove(client.session)) {
            twins.outputs.dismissed.removeIf(
                    session -> Arrays.stream(clients).noneMatch(each -> each.session == session));
            connect(index);
        }
        return null;
    }

    private void request(int index) {
        Client client = ready(index);
        if (client == null) {
            return;
        }
        int owner = index % OWNERS;
        if (client.declaring >= 0 && random.nextInt(8) > 0) {
            resync(client, owner);
            return;
        }
        int id = random.nextInt(IDS);
        int kind = random.nextInt(client.speaksVersion1 ? 40 : 42) / 2;
        ReferenceModel.Route route = calls.route(owner * IDS + id, random.nextInt(4));
        CallPath path = calls.path(route, twins.service.engine().directory());
        ReferenceModel.Asked asked = ask(client, owner * IDS + id, path);
        ReferenceModel model = check.model;
        if (kind < 10) {
            admit(client, owner, id, route, asked, path);
        } else if (kind < 14) {
            expect(client, about(id).release(id), () -> model.release(owner, id));
        } else if (kind < 17) {
            expectDisplacing(
                    client,
                    owner,
                    id,
                    about(id).modify(id, path),
                    () -> check.live(owner, id).modify(owner, id, route, asked));
        } else if (kind < 19) {
            expect(client, about(id).confirm(id), () -> check.live(owner, id).confirm(owner, id));
        } else if (kind < 20) {
            expect(client, requests.ask(path), () -> model.ask(owner, route, asked));
        } else if (random.nextInt(100) > 0) {
            expect(client, about(id).renew(id), () -> check.live(owner, id).renew(owner, id));
        } else {
            expect(client, requests.renewAll(), () -> model.renewAll(owner));
        }
    }

    /** Puts terms in a path, and returns what the service must take them for. */
    private ReferenceModel.Asked ask(Client client, int call, CallPath path) {
        ReferenceModel.Asked asked = calls.terms(call, random.nextInt(8));
        path.terms().leaseMillis(asked.leaseMillis());
        if (asked.priority() != null) {
            path.terms().priority(asked.priority());
        }
        return client.speaksVersion1 ? ReferenceModel.Asked.NOTHING : asked;
    }

    private void admit(
            Client client, int owner, int id, ReferenceModel.Route route, ReferenceModel.Asked asked, CallPath path) {
        int holdMillis = random.nextInt(5) == 0 ? random.nextInt(1, 500) : 0;
        boolean askFirst = !client.speaksVersion1
                && random.nextInt(4) == 0
                && (withModel || id % 3 > 0)
                && twins.service.engine().call(owner, id) == null;
        AnswerDecoder answer = new AnswerDecoder();
        int foretold = askFirst
                ? twins.request(client.session, requests.ask(path))
                        .reply(answer)
                        .preempted()
                : 0;
        expectDisplacing(
                client,
                owner,
                id,
                about(id).admit(id, path, holdMillis),
                () -> check.live(owner, id).admit(owner, id, route, asked, holdMillis == 0 ? 0 : now + holdMillis));
        if (askFirst) {
            assertThat(twins.outputs.reply(answer).preempted())
                    .as("what an ask has said")
                    .isEqualTo(foretold);
        }
    }

    private void expectDisplacing(Client client, int owner, int id, DirectBuffer frame, Supplier<Outcome> model) {
        check.askingOwner = owner;
        check.askingId = id;
        expect(client, frame, () -> {
            int victims = check.model.victims.size();
            Outcome outcome = model.get();
            require(check.model.victims.isEmpty(), "a refusal has displaced a call");
            if (!client.speaksVersion1) {
                AnswerDecoder answer = twins.outputs.reply(new AnswerDecoder());
                boolean waived = (outcome == Outcome.ADMITTED || outcome == Outcome.MODIFIED)
                        && check.model.waived != Outcome.FITS;
                require(answer.preempted() == victims, "the answer has another count of victims");
                require(
                        victims > 0 || answer.wouldRefuse() == (waived ? check.model.waived.code() : 0),
                        "a waived refusal differs");
            }
            return outcome;
        });
        check.askingOwner = -1;
    }

    private void resync(Client client, int owner) {
        if (client.declaring < IDS) {
            int id = client.declaring;
            client.declaring += random.nextInt(1, 4);
            ReferenceModel.Route route = calls.route(owner * IDS + id, random.nextInt(4));
            CallPath path = calls.path(route, twins.service.engine().directory());
            ReferenceModel.Asked asked = ask(client, owner * IDS + id, path);
            expect(client, about(id).declare(id, path), () -> check.model.declare(owner, id, route, asked));
            return;
        }
        client.cursor = twins.request(client.session, requests.endResync(client.cursor))
                .reply(new ReleasedDecoder())
                .cursor();
        see(client.cursor == 0 ? "resynced" : "resync took pages");
        if (client.cursor == 0) {
            client.declaring = -1;
            check.resyncEnded(owner);
        }
    }

    private void expect(Client client, DirectBuffer frame, Supplier<Outcome> model) {
        Outcome actual = twins.request(client.session, frame).outcome();
        Outcome expected = withModel ? model.get() : actual;
        if (actual != (expected == Outcome.OWNER_LIMIT && client.speaksVersion1 ? Outcome.CALL_LIMIT : expected)) {
            throw new AssertionError("got " + actual + ", expected " + expected);
        }
        outcomes[actual.ordinal()]++;
    }

    private void manage(int index) {
        Client client = ready(index);
        if (client == null) {
            return;
        }
        int link = random.nextInt(RandomTables.LINKS.size());
        int linkId = twins.service.engine().directory().linkId(RandomTables.LINKS.get(link));
        int kind = random.nextInt(client.speaksVersion1 ? 100 : 160);
        if (kind >= 130) {
            side.takeNotices(client.session, index % OWNERS);
        } else if (kind >= 100) {
            side.changeRate(client.session, index == 0, link, this::settle);
        } else if (kind < 1) {
            beginResync(client, index % OWNERS);
        } else if (kind < 5) {
            twins.request(client.session, requests.reload("file " + kind));
        } else if (kind < 30) {
            boolean draining = random.nextInt(12) == 0;
            twins.request(client.session, requests.drain(linkId, draining));
            boolean allowed = index % OWNERS == 0
                    && check.model.links.rules().hasLink(link)
                    && check.model.space != JournalSpace.NONE;
            check.model.links.draining[link] = allowed ? draining : check.model.links.draining[link];
        } else if (kind < 40) {
            check.releasingOwner = random.nextInt(OWNERS);
            check.releasingLink = link;
            twins.request(
                    client.session,
                    requests.releaseCalls(
                            random.nextInt(MAX_CALLS),
                            check.releasingOwner,
                            linkId == Directory.UNKNOWN ? Limits.MAX_LINKS : linkId));
        } else {
            twins.request(
                    client.session,
                    switch (kind % 6) {
                        case 0 -> requests.getLink(linkId);
                        case 1 -> requests.getStatus();
                        case 2 -> requests.getNames(NameKind.get((short) random.nextInt(3)), 0);
                        default ->
                            requests.getCalls(
                                    random.nextInt(MAX_CALLS), random.nextBoolean() ? Frames.OWN : Frames.ANY, linkId);
                    });
        }
    }

    private void beginResync(Client client, int owner) {
        Outputs reply = twins.request(client.session, requests.beginResync());
        if (check.model.space != JournalSpace.NONE) {
            client.epoch = reply.reply(new WelcomeDecoder()).epoch();
            client.declaring = 0;
            client.cursor = 0;
            check.resyncBegun(owner);
        }
    }

    private void loadTables() {
        tablesWanted = false;
        TableSet next = tableSets.get(random.nextInt(TABLE_SETS));
        if (random.nextInt(10) == 0) {
            twins.give(service -> service.tablesFailed("unreadable"));
        } else {
            check.reloadBegun(new ModelLinks.Rules(next.tables()));
            twins.give(service -> service.tablesLoaded(
                    new PreparedTables(next, service.engine().directory())));
        }
    }

    private void noteReload(String event) {
        tablesWanted |= event.equals("wanted");
        see(event.contains("no place") ? "reload refused" : event);
        if (withModel) {
            check.onReload(event);
        }
    }

    private void crash() {
        TableSet next = tableSets.get(random.nextInt(TABLE_SETS));
        ModelLinks.Rules rules = new ModelLinks.Rules(next.tables());
        try {
            twins.restart(next, now);
        } catch (BadInputException e) {
            assertThat(withModel && check.hasPlaceForAll(rules))
                    .as(e.getMessage())
                    .isFalse();
            see("start refused");
            return;
        }
        see("restarted");
        tablesWanted = false;
        check.service = twins.service;
        IntStream.range(0, CLIENTS).forEach(this::connect);
        check.model.space = JournalSpace.AMPLE;
        if (withModel) {
            check.restarted(rules);
            check.compareAll(calls);
        }
    }

    private void see(Object event) {
        seen.merge(event, 1, Integer::sum);
    }

    /** The model knows no texts. Without it, a third of the calls have one. */
    private Requests about(int id) {
        return withModel || id % 3 > 0 ? requests : requests.about("é".repeat(id % 120) + "@" + id);
    }
}
