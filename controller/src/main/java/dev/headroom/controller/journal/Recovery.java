package dev.headroom.controller.journal;

import dev.headroom.controller.engine.Engine;
import dev.headroom.controller.engine.Owners;
import dev.headroom.controller.sbe.CallAdmittedDecoder;
import dev.headroom.controller.sbe.CallReleasedDecoder;
import dev.headroom.controller.sbe.MessageHeaderDecoder;
import dev.headroom.controller.sbe.OwnerAddedDecoder;
import dev.headroom.controller.sbe.TablesLoadedDecoder;
import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Directory;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.UserText;
import dev.headroom.protocol.wire.PathCodec;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.agrona.DirectBuffer;
import org.jspecify.annotations.Nullable;

/**
 * Plays a journal into an engine. Links and classes match by name, so the tables may have changed since. Calls that
 * were admitted stay admitted, whatever the new limits; one that has no place at all stops the start.
 */
final class Recovery {
    private record CallKey(int owner, long callId) {}

    /** A live call that the engine did not take. {@code missing} names what the tables lack for it, if anything. */
    private record Waiting(CallPath path, @Nullable String missing) {}

    private final Path folder;
    private final Directory present;
    private final Engine engine;
    private final Owners owners;
    private final MessageHeaderDecoder header = new MessageHeaderDecoder();
    private final CallAdmittedDecoder admitted = new CallAdmittedDecoder();
    private final CallReleasedDecoder released = new CallReleasedDecoder();
    private final PathCodec paths = new PathCodec();
    private final CallPath recordedPath = new CallPath();
    private final Map<CallKey, Waiting> waiting = new LinkedHashMap<>();
    private Directory recorded = new Directory(List.of(), List.of());

    Recovery(Path folder, Directory present, Engine engine, Owners owners) {
        this.folder = folder;
        this.present = present;
        this.engine = engine;
        this.owners = owners;
    }

    void run(BatchLog log) {
        log.readAll(end -> {
            for (int at = BatchLog.RECORDS_OFFSET; at < end; ) {
                at = apply(log.buffer(), at);
            }
        });
        int liveCalls = engine.liveCalls() + waiting.size();
        if (liveCalls > engine.maxCalls()) {
            throw refusal(
                    liveCalls + " calls are up, but the call table holds " + engine.maxCalls() + "; raise --max-calls");
        }
        waiting.forEach((key, call) -> {
            if (engine.install(key.owner(), key.callId(), call.path()) != Outcome.ADMITTED) {
                throw refusal("call " + Long.toUnsignedString(key.callId()) + " is up with " + call.missing()
                        + ", which these tables lack; start with tables that have it, and release its calls first");
            }
        });
    }

    /** Applies the record at this offset, and returns where the next one starts. */
    private int apply(DirectBuffer batch, int offset) {
        header.wrap(batch, offset);
        if (header.version() > MessageHeaderDecoder.SCHEMA_VERSION) {
            throw refusal("journal format " + header.version() + " is newer than this Headroom reads ("
                    + MessageHeaderDecoder.SCHEMA_VERSION + "); upgrade Headroom");
        }
        return switch (header.templateId()) {
            case CallAdmittedDecoder.TEMPLATE_ID -> admit(admitted.wrapAndApplyHeader(batch, offset, header));
            case CallReleasedDecoder.TEMPLATE_ID -> release(released.wrapAndApplyHeader(batch, offset, header));
            case OwnerAddedDecoder.TEMPLATE_ID ->
                addOwner(new OwnerAddedDecoder().wrapAndApplyHeader(batch, offset, header));
            case TablesLoadedDecoder.TEMPLATE_ID ->
                loadNames(new TablesLoadedDecoder().wrapAndApplyHeader(batch, offset, header));
            default -> throw new IllegalStateException("record kind " + header.templateId() + " is unknown");
        };
    }

    private int admit(CallAdmittedDecoder call) {
        int end = paths.read(call.buffer(), call.limit(), call.buffer().capacity(), recordedPath);
        if (end < 0) {
            throw new IllegalStateException("call " + Long.toUnsignedString(call.callId()) + " has no valid path");
        }
        CallPath path = new CallPath();
        for (int hop = 0; hop < recordedPath.length(); hop++) {
            int classId = recordedPath.trafficClass(hop);
            path.add(
                    present.linkId(recorded.links().get(recordedPath.link(hop))),
                    classId == CallPath.SIGNALLED
                            ? classId
                            : present.classId(recorded.classes().get(classId)));
        }
        path.descriptor().copyOf(recordedPath.descriptor());
        if (engine.install(call.owner(), call.callId(), path) != Outcome.ADMITTED) {
            waiting.put(new CallKey(call.owner(), call.callId()), new Waiting(path, refusedHop(path)));
        }
        return end;
    }

    private @Nullable String refusedHop(CallPath path) {
        for (int hop = 0; hop < path.length(); hop++) {
            if (path.link(hop) == engine.refusingLink()) {
                int classId = recordedPath.trafficClass(hop);
                return (classId == CallPath.SIGNALLED
                                ? "a descriptor"
                                : "class " + UserText.quote(recorded.classes().get(classId)))
                        + " on link " + UserText.quote(recorded.links().get(recordedPath.link(hop)));
            }
        }
        return null;
    }

    private int release(CallReleasedDecoder call) {
        if (engine.release(call.owner(), call.callId()) != Outcome.RELEASED
                && waiting.remove(new CallKey(call.owner(), call.callId())) == null) {
            throw new IllegalStateException("call " + Long.toUnsignedString(call.callId()) + " ends but never began");
        }
        return call.limit();
    }

    private int addOwner(OwnerAddedDecoder owner) {
        owners.add(owner.name());
        return owner.limit();
    }

    private int loadNames(TablesLoadedDecoder tables) {
        List<String> links = new ArrayList<>();
        tables.links().forEach(link -> links.add(link.name()));
        List<String> classes = new ArrayList<>();
        tables.classes().forEach(entry -> classes.add(entry.name()));
        recorded = new Directory(links, classes);
        return tables.limit();
    }

    private BadInputException refusal(String why) {
        return new BadInputException(UserText.plain(folder.toString()) + ": " + why);
    }
}
