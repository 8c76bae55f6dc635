package dev.headroom.controller.service;

import dev.headroom.controller.change.Change;
import dev.headroom.controller.change.ChangeSink;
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

/**
 * Brings an engine to the state that records describe. Links and classes match by name, and calls that were admitted stay
 * admitted, whatever the limits. A record that says what is so already changes nothing, which is what lets a snapshot be
 * written between the changes.
 */
public final class Rebuilder implements Consumer<Change> {
    private record CallKey(int owner, long callId) {}

    /** A live call that the engine did not take. */
    private record Waiting(CallPath path, long heldUntil) {}

    private final Engine engine;
    private final Directory assumed;
    private final Owners owners = new Owners();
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
            case OWNER -> owners.put(change.owner());
            case LOSS -> owners.setLosses(change.losses());
            case DRAINED, UNDRAINED -> {
                if (change.link() < linkIds.length && linkIds[change.link()] < Limits.MAX_KNOWN_NAMES) {
                    engine.drain(linkIds[change.link()], change.kind() == Change.Kind.DRAINED);
                }
            }
            case ADMITTED, MODIFIED, DECLARED, RESTATED -> put(change);
            case CONFIRMED -> {
                engine.confirm(change.ownerNumber(), change.callId());
                waiting.computeIfPresent(key(change), (key, call) -> new Waiting(call.path, Engine.NEVER));
            }
            case RELEASED, EXPIRED, RELEASED_BY_RESYNC, RELEASED_BY_OPERATOR -> {
                if (engine.release(change.ownerNumber(), change.callId()) != Outcome.RELEASED && !waiting.isEmpty()) {
                    waiting.remove(key(change));
                }
            }
            default -> {}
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
        waiting.forEach((key, call) -> engine.install(key.owner(), key.callId(), call.path, call.heldUntil));
        Handover handover = engine.handover();
        if (!handover.complete(new Links(tables.tables(), directory))) {
            throw new BadInputException(
                    "call " + Long.toUnsignedString(handover.orphanId()) + " is up with "
                            + CallSpec.of(handover.orphan(), directory).describe()
                            + ", for which these tables have no place; start with the earlier tables, and release such calls first");
        }
        return new Service(new State(engine, owners, tables, nowMillis), operators, changes, listener);
    }

    /** Within a data folder names are only added, so this keeps their ids. Format 1 gave new ids at each start. */
    private void learn(Directory recorded) {
        directory = directory.extendedBy(recorded);
        linkIds = recorded.linkIdsIn(directory);
        classIds = recorded.classIdsIn(directory);
        named = true;
    }

    private void put(Change change) {
        if (!owners.has(change.ownerNumber())) {
            // Its record was in a damaged batch. Its number is kept, or a new owner would inherit the calls.
            owners.put(Owner.named(
                    change.ownerNumber(), owners.nextSerial(), change.owner().name()));
        }
        if (engine.install(change.ownerNumber(), change.callId(), pathOf(change), change.heldUntil())
                .isRefusal()) {
            engine.release(change.ownerNumber(), change.callId());
            waiting.put(key(change), new Waiting(new CallPath().copyOf(path), change.heldUntil()));
        } else if (!waiting.isEmpty()) {
            waiting.remove(key(change));
        }
    }

    private static CallKey key(Change change) {
        return new CallKey(change.ownerNumber(), change.callId());
    }
}
