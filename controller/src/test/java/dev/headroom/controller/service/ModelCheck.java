package dev.headroom.controller.service;

import static dev.headroom.controller.service.ReferenceModel.require;
import static org.assertj.core.api.Assertions.assertThat;

import dev.headroom.controller.change.Change;
import dev.headroom.controller.engine.CallFilter;
import dev.headroom.controller.engine.Engine;
import dev.headroom.controller.engine.LinkView;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.Priority;
import dev.headroom.protocol.Reason;
import dev.headroom.protocol.Terms;
import dev.headroom.protocol.table.LinkPolicy;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;

/** Holds what a service does of its own accord against the {@link ReferenceModel}: expiry, shedding, mass releases and reloads. */
final class ModelCheck {
    final ReferenceModel model;
    final ModelNotices notices = new ModelNotices();
    final ModelRates rates;

    /** The kinds of change that have come. */
    final Set<Change.Kind> kinds = EnumSet.noneOf(Change.Kind.class);

    Service service;

    /** No request comes between the steps of the shedding under way. */
    boolean undisturbed;

    /** As last recorded, by link. */
    private final long[] recordedBackgroundBps = new long[ModelLinks.LINKS];

    // What the latest ReleaseCalls has asked for.
    int releasingOwner;
    int releasingLink;

    // The call of the request under way, if that may displace others.
    int askingOwner = -1;
    int askingId;

    private ModelLinks.Rules coming;

    /** Whether some call may have had no place in the coming tables. */
    private boolean orphanSeen;

    private int changedOwner = -1;
    private int changedId;

    ModelCheck(ReferenceModel model) {
        this.model = model;
        rates = new ModelRates(model.links);
    }

    /** The model, once it is sure that this call's time has not run out unnoticed. */
    ReferenceModel live(int owner, int id) {
        ReferenceModel.Call call = model.calls[owner][id];
        require(call == null || !isDue(call), "a call has outlasted its time");
        return model;
    }

    void onChange(Change change) {
        kinds.add(change.kind());
        if (change.kind() == Change.Kind.RATE) {
            int link = linkOf(change.link());
            recordedBackgroundBps[link] = change.rate().backgroundBps();
            rates.onBackground(link, change.rate().backgroundBps());
        }
        if (!change.kind().isAboutACall()) {
            return;
        }
        noteOrphan();
        changedOwner = change.ownerNumber();
        changedId = (int) change.callId();
        ReferenceModel.Call call = model.calls[changedOwner][changedId];
        switch (change.kind()) {
            case EXPIRED -> end(isDue(call) && call.displacedHops == 0, Reason.EXPIRED);
            case RELEASED_BY_RESYNC -> end(!call.mentioned, null);
            case RELEASED_BY_OPERATOR ->
                end(changedOwner == releasingOwner && call.route.crosses(releasingLink), Reason.RELEASED_BY_OPERATOR);
            case SHED -> end(mayShed(call, linkOf(change.notice().link())), Reason.SHED);
            case PREEMPTED, DISPLACED -> onVictim(call, change);
            default -> {}
        }
    }

    /** Takes over the rates that the service has put in force. */
    void followRates() {
        for (int link = 0; link < ModelLinks.LINKS; link++) {
            if (model.links.rules().hasLink(link)) {
                rates.onBackground(
                        link, service.engine().rates().setting(idOf(link)).backgroundBps());
                rates.follow(link, service.engine().link(idOf(link)).capacityBps());
            }
        }
    }

    /** For a service that has no work left. */
    void requireSettled() {
        notices.requireAllPushed(service);
        IntStream.range(0, ModelLinks.LINKS)
                .filter(model.links.rules()::hasLink)
                .forEach(link -> rates.requireSettled(link, model.now));
        require(model.all().noneMatch(this::isDue), "a call is left to outlast its time");
    }

    void requireShed(int link) {
        LinkPolicy policy = model.links.rules().policy(link);
        require(
                !policy.sheds()
                        || !policy.enforced()
                        || rates.hasBackground(link)
                        || IntStream.rangeClosed(0, Priority.WEAKEST)
                                .noneMatch(holding -> model.links.hasCallInTheWay(link, holding, false)),
                "the calls that are left do not fit");
    }

    int idOf(int link) {
        return service.engine().directory().linkId(RandomTables.LINKS.get(link));
    }

    void resyncBegun(int owner) {
        notices.resyncBegun(owner);
        Arrays.stream(model.calls[owner]).filter(Objects::nonNull).forEach(call -> call.mentioned = false);
    }

    void resyncEnded(int owner) {
        require(
                Arrays.stream(model.calls[owner]).allMatch(call -> call == null || call.mentioned),
                "an undeclared call has stayed");
    }

    void reloadBegun(ModelLinks.Rules rules) {
        coming = rules;
        orphanSeen = !hasPlaceForAll(rules);
    }

    void onReload(String event) {
        noteOrphan();
        if (event.equals("reloaded")) {
            require(hasPlaceForAll(coming), "a reload has left a call without a place");
            model.links.use(coming);
        }
        require(orphanSeen || !event.contains("no place"), "a reload is refused for no reason");
    }

    void restarted(ModelLinks.Rules rules) {
        require(hasPlaceForAll(rules), "a start has left a call without a place");
        model.links.use(rules);
        model.all().forEach(call -> call.renewedAt = model.now);
        IntStream.range(0, ModelLinks.LINKS)
                .forEach(link -> rates.restarted(link, recordedBackgroundBps[link], model.now));
        followRates();
    }

    boolean hasPlaceForAll(ModelLinks.Rules rules) {
        return model.all().allMatch(call -> rules.place(call.route) == Outcome.FITS);
    }

    /** Every call and notice, and the counts on every link. */
    void compareAll(RandomCalls routes) {
        notices.compareAll(service.state.notices);
        Engine engine = service.engine();
        assertThat(engine.liveCalls()).isEqualTo(model.liveCalls);
        int cursor = 0;
        do {
            cursor = engine.pages().list(new CallFilter(), cursor, Integer.MAX_VALUE, live -> {
                ReferenceModel.Call call = model.calls[live.owner()][(int) live.id()];
                Terms terms = live.path().terms();
                require(
                        call.terms.equals(new ReferenceModel.Asked(
                                new Priority(terms.setupPriority(), terms.holdingPriority()), terms.leaseMillis())),
                        "a call's terms differ");
                require(
                        call.graceUntil == live.graceUntil() && call.displacedHops == live.displacedHops(),
                        "a grace differs");
                require(
                        call.heldUntil == live.heldUntil()
                                && live.path().sameAs(routes.path(call.route, engine.directory())),
                        "a call differs");
            });
        } while (cursor != 0);
        int trafficClass = (int) (model.now % RandomTables.CLASSES.size());
        for (int link = 0; link < RandomTables.LINKS.size(); link++) {
            LinkView view = engine.link(idOf(link));
            assertThat(view != null).isEqualTo(model.links.rules().hasLink(link));
            if (view != null) {
                assertThat(view.calls(engine.directory().classId(RandomTables.CLASSES.get(trafficClass))))
                        .isEqualTo(model.recount(link, trafficClass));
                assertThat(view.signalledCalls()).isEqualTo(model.recount(link, ReferenceModel.SIGNALLED));
            }
        }
    }

    /** The model takes a command after the service has recorded it, so this looks at the call of the change before. */
    private void noteOrphan() {
        ReferenceModel.Call call = changedOwner < 0 ? null : model.calls[changedOwner][changedId];
        orphanSeen = orphanSeen || (call != null && coming != null && coming.place(call.route) != Outcome.FITS);
    }

    private boolean isDue(ReferenceModel.Call call) {
        return call.isDue(model.now);
    }

    private int linkOf(int id) {
        return RandomTables.LINKS.indexOf(service.engine().directory().links().get(id));
    }

    private void onVictim(ReferenceModel.Call call, Change change) {
        if (change.kind() == Change.Kind.PREEMPTED
                && call.displacedHops != 0
                && isDue(call)
                && (askingOwner < 0 || (changedOwner == askingOwner && changedId == askingId))) {
            end(true, Reason.PREEMPTED);
            return;
        }
        boolean stays = change.kind() == Change.Kind.DISPLACED;
        model.victims.add(new ReferenceModel.Victim(
                changedOwner,
                changedId,
                stays ? change.displacedHops() : 0,
                change.notice().graceUntil()));
        notices.add(changedOwner, changedId, Reason.PREEMPTED, stays);
    }

    private boolean mayShed(ReferenceModel.Call call, int link) {
        followRates();
        LinkPolicy policy = model.links.rules().policy(link);
        boolean overQuota =
                call.route.hops().stream().anyMatch(hop -> hop.link() == link && model.links.isOverQuota(hop));
        boolean weakerLeft = undisturbed
                && IntStream.rangeClosed(call.terms.priority().holding() + 1, Priority.WEAKEST)
                        .anyMatch(holding -> model.links.hasCallInTheWay(link, holding, overQuota));
        return policy.sheds()
                && policy.enforced()
                && rates.isReduced(link)
                && !weakerLeft
                && (!undisturbed || model.links.bps(link) == rates.capacityBps(link))
                && call.route.hops().stream().anyMatch(hop -> hop.link() == link && model.links.isInTheWay(hop));
    }

    /** {@code reason} is null where the owner gets no notice. */
    private void end(boolean allowed, Reason reason) {
        if (reason != null) {
            notices.add(changedOwner, changedId, reason, false);
        }
        require(allowed, "the service has ended a call that should stay");
        model.release(changedOwner, changedId);
    }
}
