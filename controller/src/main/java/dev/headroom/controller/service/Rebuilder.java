package dev.headroom.controller.service;

import dev.headroom.controller.change.Change;
import dev.headroom.controller.change.ChangeSink;
import dev.headroom.controller.change.Notice;
import dev.headroom.controller.change.Owner;
import dev.headroom.controller.engine.Engine;
import dev.headroom.controller.engine.Handover;
import dev.headroom.controller.engine.Links;
import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Directory;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.client.CallSpec;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.IntConsumer;

/**
 * Brings an engine to the state that records describe. Links and classes match by name, and calls that were admitted stay
 * admitted, whatever the limits. A record that says what is so already changes nothing, which is what lets a snapshot be
 * written between the changes.
 */
public final class Rebuilder implements Consumer<Change> {
    private record CallKey(int owner, long callId) {}

    /** A live call that the engine did not take. */
    private record Waiting(CallPath path, long heldUntil, int displacedHops, long graceUntil, String text) {}

    private final Engine engine;
    private final Directory assumed;
    private final Owners owners = new Owners();
    private final NoticeReplay notices = new NoticeReplay();
    private final CallPath path = new CallPath();
    private final Map<CallKey, Waiting> waiting = new LinkedHashMap<>();
    private Directory directory;
    private int[] linkIds = new int[0];
    private int[] classIds = new int[0];
    private boolean named;

    /** {@code assumed} gives the ids of records that come before any names, as they may in a damaged journal. */
    public Rebuilder(Engine engine, Directory assumed) {
        this.engine = engine;
        this.assumed = assumed;
        directory = engine.directory();
    }

    /** A record's path in the engine's ids; valid until the next record. */
    public CallPath pathOf(Change change) {
        if (!named) {
            learn(assumed);
        }
        return path.translationOf(change.path(), linkIds, classIds);
    }

    @Override
    public void accept(Change change) {
        switch (change.kind()) {
            case TABLES -> learn(change.directory());
            case OWNER -> put(change.owner());
            case LOSS -> owners.setLosses(change.losses());
            case DRAINED, UNDRAINED -> onLink(change, link -> engine.drain(link, change.kind() == Change.Kind.DRAINED));
            case RATE -> onLink(change, link -> engine.rates().restore(link, change.rate()));
            case NOTICES -> notices.set(change.ownerNumber(), change.noticeCounts());
            case ADMITTED, MODIFIED, DECLARED, RESTATED -> put(change);
            default -> {
                if (change.kind().isAboutACall() && !change.kind().hasPath()) {
                    apply(change);
                }
            }
        }
    }

    /** Records may be missing, so each owner will be told that it must resync. */
    public void noteLoss() {
        owners.noteLoss();
    }

    /**
     * Gives tables to an engine that had none, and makes a service of it.
     *
     * @param operators the owners that have the operator role
     * @throws BadInputException if a live call has no place in the call table or in these tables
     */
    public Service finish(
            TableSet tables, long nowMillis, Set<String> operators, ChangeSink changes, ServiceListener listener) {
        int liveCalls = engine.liveCalls() + waiting.size();
        if (liveCalls > engine.maxCalls()) {
            throw new BadInputException(
                    liveCalls + " calls are up, but the call table holds " + engine.maxCalls() + "; raise --max-calls");
        }
        waiting.forEach((key, call) -> {
            engine.install(key.owner(), key.callId(), call.path, call.heldUntil);
            engine.setText(key.owner(), key.callId(), call.text);
            engine.installGrace(key.owner(), key.callId(), call.displacedHops, call.graceUntil);
        });
        Handover handover = engine.handover();
        if (!handover.complete(new Links(tables.tables(), directory))) {
            throw new BadInputException(
                    "call " + Long.toUnsignedString(handover.orphanId()) + " is up with "
                            + CallSpec.of(handover.orphan(), directory).describe()
                            + ", for which these tables have no place; start with the earlier tables, and release such calls first");
        }
        Service service = new Service(
                new State(engine, owners, notices.finish(), tables, nowMillis), operators, changes, listener);
        service.resume(nowMillis);
        engine.rates().resume();
        return service;
    }

    /** Within a data folder names are only added, so this keeps their ids. Format 1 gave new ids at each start. */
    private void learn(Directory recorded) {
        directory = directory.extendedBy(recorded);
        linkIds = recorded.linkIdsIn(directory);
        classIds = recorded.classIdsIn(directory);
        named = true;
    }

    private int linkOf(int recorded) {
        return recorded < linkIds.length ? linkIds[recorded] : Directory.UNKNOWN;
    }

    private void onLink(Change change, IntConsumer action) {
        if (linkOf(change.link()) < Limits.MAX_KNOWN_NAMES) {
            action.accept(linkOf(change.link()));
        }
    }

    private void put(Owner owner) {
        if (owners.has(owner.number()) && owners.get(owner.number()).serial() != owner.serial()) {
            notices.reset(owner.number());
        }
        owners.put(owner);
    }

    /** Its record may have been in a damaged batch. Its number is kept, or a new owner would inherit its calls and notices. */
    private void keepOwner(Change change) {
        if (!owners.has(change.ownerNumber())) {
            owners.put(Owner.named(
                    change.ownerNumber(), owners.nextSerial(), change.owner().name()));
        }
    }

    /** A record about a call that has no path. */
    private void apply(Change change) {
        Notice notice = change.notice();
        if (change.kind().endsCall()) {
            if (engine.release(change.ownerNumber(), change.callId()) != Outcome.RELEASED && !waiting.isEmpty()) {
                waiting.remove(key(change));
            }
        } else if (change.kind() == Change.Kind.CONFIRMED) {
            engine.confirm(change.ownerNumber(), change.callId());
            waiting.computeIfPresent(
                    key(change),
                    (key, call) ->
                            new Waiting(call.path, Engine.NEVER, call.displacedHops, call.graceUntil, call.text));
        } else if (change.kind() == Change.Kind.DISPLACED) {
            engine.installGrace(change.ownerNumber(), change.callId(), change.displacedHops(), notice.graceUntil());
            waiting.computeIfPresent(
                    key(change),
                    (key, call) -> new Waiting(
                            call.path, Engine.NEVER, change.displacedHops(), notice.graceUntil(), call.text));
        }
        if (notice.number() > 0) {
            keepOwner(change);
            notices.add(new Notice()
                    .set(
                            notice.owner(),
                            notice.number(),
                            notice.callId(),
                            notice.reason(),
                            linkOf(notice.link()),
                            notice.graceUntil())
                    .callText(notice.callText()));
        }
    }

    private void put(Change change) {
        keepOwner(change);
        if (change.kind() == Change.Kind.MODIFIED && engine.counts().displaced() > 0) {
            engine.installGrace(change.ownerNumber(), change.callId(), 0, Engine.NEVER);
        }
        if (engine.install(change.ownerNumber(), change.callId(), pathOf(change), change.heldUntil())
                .isRefusal()) {
            engine.release(change.ownerNumber(), change.callId());
            waiting.put(
                    key(change),
                    new Waiting(new CallPath().copyOf(path), change.heldUntil(), 0, Engine.NEVER, change.callText()));
            return;
        }
        engine.setText(change.ownerNumber(), change.callId(), change.callText());
        if (!waiting.isEmpty()) {
            waiting.remove(key(change));
        }
    }

    private static CallKey key(Change change) {
        return new CallKey(change.ownerNumber(), change.callId());
    }
}
