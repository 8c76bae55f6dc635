package dev.headroom.controller.journal;

import dev.headroom.controller.engine.Engine;
import dev.headroom.controller.engine.Owners;
import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Directory;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.UserText;
import dev.headroom.protocol.client.CallSpec;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Consumer;

/**
 * Brings an engine to the state that journal entries describe. Links and classes match by name, so the tables may be
 * other ones. Calls that were admitted stay admitted, whatever the new limits. An entry that says what is so already
 * changes nothing, which is what lets a snapshot be written between the changes.
 */
public final class Rebuilder implements Consumer<JournalEntry> {
    private record CallKey(int owner, long callId) {}

    /** A live call that the engine did not take, in the engine's ids and by name. */
    private record Waiting(CallPath path, long heldUntil, CallSpec named) {}

    private final Engine engine;
    private final CallPath path = new CallPath();
    private final Map<CallKey, Waiting> waiting = new LinkedHashMap<>();
    private Owners owners = new Owners();
    private int[] linkIds;
    private int[] classIds;

    public Rebuilder(Engine engine) {
        this.engine = engine;
        // Until the journal names its tables, which only a salvaged one may fail to do, they are taken to be these.
        linkIds = engine.directory().linkIdsIn(engine.directory());
        classIds = engine.directory().classIdsIn(engine.directory());
    }

    public Owners owners() {
        return owners;
    }

    /** An entry's path in the engine's ids; valid until the next entry. */
    public CallPath pathOf(JournalEntry entry) {
        return path.translationOf(entry.path(), linkIds, classIds);
    }

    @Override
    public void accept(JournalEntry entry) {
        switch (entry.kind()) {
            case TABLES -> {
                linkIds = entry.directory().linkIdsIn(engine.directory());
                classIds = entry.directory().classIdsIn(engine.directory());
            }
            case OWNER -> owners = entry.owners();
            case DRAINED, UNDRAINED -> {
                if (entry.link() < linkIds.length && linkIds[entry.link()] != Directory.UNKNOWN) {
                    engine.drain(linkIds[entry.link()], entry.kind() == JournalEntry.Kind.DRAINED);
                }
            }
            case ADMITTED, MODIFIED, DECLARED, RESTATED -> put(entry);
            case CONFIRMED -> {
                engine.confirm(entry.owner(), entry.callId());
                waiting.computeIfPresent(key(entry), (key, call) -> new Waiting(call.path, Engine.NEVER, call.named));
            }
            case RELEASED, EXPIRED, RELEASED_BY_RESYNC, RELEASED_BY_OPERATOR -> {
                if (engine.release(entry.owner(), entry.callId()) != Outcome.RELEASED && !waiting.isEmpty()) {
                    waiting.remove(key(entry));
                }
            }
            default -> {}
        }
    }

    /** Places the calls that found no room on the way. Throws if a live call has no place at all. */
    public void finish(Path folder) {
        String place = UserText.plain(folder.toString()) + ": ";
        int liveCalls = engine.liveCalls() + waiting.size();
        if (liveCalls > engine.maxCalls()) {
            throw new BadInputException(place + liveCalls + " calls are up, but the call table holds "
                    + engine.maxCalls() + "; raise --max-calls");
        }
        waiting.forEach((key, call) -> {
            if (engine.install(key.owner(), key.callId(), call.path, call.heldUntil)
                    .isRefusal()) {
                throw new BadInputException(
                        place + "call " + Long.toUnsignedString(key.callId()) + " is up with " + call.named.describe()
                                + ", for which these tables have no place; start with the earlier tables, and release such calls first");
            }
        });
    }

    private void put(JournalEntry entry) {
        owners = entry.owners();
        if (entry.owner() >= owners.names().size()) {
            // Its name was in a damaged batch. The number is kept, or a new owner would inherit the calls.
            owners.set(entry.owner(), entry.ownerName(), 1, 0);
        }
        if (engine.install(entry.owner(), entry.callId(), pathOf(entry), entry.heldUntil())
                .isRefusal()) {
            engine.release(entry.owner(), entry.callId());
            waiting.put(
                    key(entry),
                    new Waiting(
                            new CallPath().copyOf(path),
                            entry.heldUntil(),
                            CallSpec.of(entry.path(), entry.directory())));
        } else if (!waiting.isEmpty()) {
            waiting.remove(key(entry));
        }
    }

    private static CallKey key(JournalEntry entry) {
        return new CallKey(entry.owner(), entry.callId());
    }
}
