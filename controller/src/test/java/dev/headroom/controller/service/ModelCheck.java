package dev.headroom.controller.service;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headroom.controller.change.Change;
import dev.headroom.controller.change.JournalSpace;
import dev.headroom.controller.engine.CallFilter;
import dev.headroom.controller.engine.Engine;
import dev.headroom.controller.engine.LinkView;
import dev.headroom.protocol.Outcome;
import java.util.Arrays;
import java.util.Objects;

/** Holds what a service does of its own accord against the {@link ReferenceModel}: expiry, mass releases and reloads. */
final class ModelCheck {
    final ReferenceModel model;
    long now = 1;

    // What the latest ReleaseCalls has asked for.
    int releasingOwner;
    int releasingLink;

    private ReferenceModel.Rules coming;

    /** Whether some call may have had no place in the coming tables. */
    private boolean orphanSeen;

    private int changedOwner = -1;
    private int changedId;

    ModelCheck(ReferenceModel model) {
        this.model = model;
    }

    /** The model, once it is sure that this call's hold has not run out unnoticed. */
    ReferenceModel live(int owner, int id) {
        ReferenceModel.Call call = model.calls[owner][id];
        require(call == null || !isDue(call), "a hold has outlasted its time");
        return model;
    }

    void onChange(Change change) {
        if (!change.kind().isAboutACall()) {
            return;
        }
        noteOrphan();
        changedOwner = change.ownerNumber();
        changedId = (int) change.callId();
        ReferenceModel.Call call = model.calls[changedOwner][changedId];
        switch (change.kind()) {
            case EXPIRED -> end(isDue(call));
            case RELEASED_BY_RESYNC -> end(!call.mentioned);
            case RELEASED_BY_OPERATOR -> end(changedOwner == releasingOwner && call.route.crosses(releasingLink));
            default -> {}
        }
    }

    void resyncBegun(int owner) {
        Arrays.stream(model.calls[owner]).filter(Objects::nonNull).forEach(call -> call.mentioned = false);
    }

    void resyncEnded(int owner) {
        require(
                Arrays.stream(model.calls[owner]).allMatch(call -> call == null || call.mentioned),
                "an undeclared call has stayed");
    }

    void reloadBegun(ReferenceModel.Rules rules) {
        coming = rules;
        orphanSeen = !hasPlaceForAll(rules);
    }

    void onReload(String event) {
        noteOrphan();
        if (event.equals("reloaded")) {
            require(hasPlaceForAll(coming), "a reload has left a call without a place");
            model.rules = coming;
        }
        require(orphanSeen || !event.contains("no place"), "a reload is refused for no reason");
    }

    void restarted(ReferenceModel.Rules rules) {
        require(hasPlaceForAll(rules), "a start has left a call without a place");
        model.rules = rules;
        model.space = JournalSpace.AMPLE;
    }

    boolean hasPlaceForAll(ReferenceModel.Rules rules) {
        return model.all().allMatch(call -> rules.place(call.route) == Outcome.FITS);
    }

    /** Every call, every hold, and the counts on every link. */
    void compareAll(Service service, RandomCalls routes) {
        Engine engine = service.engine();
        assertThat(engine.liveCalls()).isEqualTo(model.liveCalls);
        engine.listCalls(new CallFilter(), 0, Integer.MAX_VALUE, (owner, id, heldUntil, path) -> {
            ReferenceModel.Call call = model.calls[owner][(int) id];
            require(
                    call.heldUntil == heldUntil && path.sameAs(routes.path(call.route, engine.directory())),
                    "a call differs");
        });
        require(service.hasWork() || model.all().noneMatch(this::isDue), "a hold is left to outlast its time");
        int trafficClass = (int) (now % RandomTables.CLASSES.size());
        for (int link = 0; link < RandomTables.LINKS.size(); link++) {
            LinkView view = engine.link(engine.directory().linkId(RandomTables.LINKS.get(link)));
            assertThat(view != null).isEqualTo(model.rules.hasLink(link));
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
        return call.heldUntil != 0 && call.heldUntil <= now;
    }

    private void end(boolean allowed) {
        require(allowed, "the service has ended a call that should stay");
        model.release(changedOwner, changedId);
    }

    private static void require(boolean condition, String otherwise) {
        if (!condition) {
            throw new AssertionError(otherwise);
        }
    }
}
