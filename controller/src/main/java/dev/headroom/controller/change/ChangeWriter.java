package dev.headroom.controller.change;

import dev.headroom.controller.sbe.CallEventEncoder;
import dev.headroom.controller.sbe.MarkEncoder;
import dev.headroom.controller.sbe.MessageHeaderEncoder;
import dev.headroom.controller.sbe.NodeStateEncoder;
import dev.headroom.controller.sbe.OwnerNamedEncoder;
import dev.headroom.controller.sbe.PathEventEncoder;
import dev.headroom.controller.sbe.TablesLoadedEncoder;
import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Directory;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.sbe.HopEncoder;
import dev.headroom.protocol.wire.PathCodec;
import org.agrona.ExpandableArrayBuffer;
import org.agrona.concurrent.UnsafeBuffer;

/** Encodes records, and hands each to a sink. Those about calls allocate nothing. */
public final class ChangeWriter {
    /** Holds every record but that of tables. */
    private static final int RECORD_BYTES = 512;

    private static final int RESTATED_BYTES =
            MessageHeaderEncoder.ENCODED_LENGTH + PathEventEncoder.BLOCK_LENGTH + PathCodec.GROUPS_BYTES + 1;

    private final ChangeSink sink;
    private final UnsafeBuffer record = new UnsafeBuffer(new byte[RECORD_BYTES]);
    private final MessageHeaderEncoder header = new MessageHeaderEncoder();
    private final PathEventEncoder pathEvent = new PathEventEncoder();
    private final CallEventEncoder callEvent = new CallEventEncoder();
    private final MarkEncoder mark = new MarkEncoder();
    private final OwnerNamedEncoder named = new OwnerNamedEncoder();
    private final PathCodec paths = new PathCodec();

    public ChangeWriter(ChangeSink sink) {
        this.sink = sink;
    }

    /** What it takes to restate calls that have this many hops and descriptors in all. */
    public static long restatedBytes(int calls, long hops, int descriptors) {
        return (long) RESTATED_BYTES * calls
                + HopEncoder.ENCODED_LENGTH * hops
                + (long) PathCodec.DESCRIPTOR_BYTES * descriptors;
    }

    public void path(
            Change.Kind kind, int owner, long callId, long heldUntil, CallPath path, Outcome outcome, int link) {
        pathEvent
                .wrapAndApplyHeader(record, 0, header)
                .callId(callId)
                .heldUntil(heldUntil)
                .owner(owner)
                .link(link)
                .kind(kind.code())
                .outcome(outcome.code());
        sink.onChange(record, paths.write(path, record, pathEvent.limit(), PathEventEncoder.SCHEMA_VERSION));
    }

    public void call(Change.Kind kind, int owner, long callId) {
        callEvent
                .wrapAndApplyHeader(record, 0, header)
                .callId(callId)
                .owner(owner)
                .kind(kind.code());
        sink.onChange(record, callEvent.limit());
    }

    /** {@code number} is the link that is drained, or the count of losses. */
    public void mark(Change.Kind kind, int number) {
        sink.onChange(
                record,
                mark.wrapAndApplyHeader(record, 0, header)
                        .number(number)
                        .kind(kind.code())
                        .limit());
    }

    public void owner(Owner owner) {
        named.wrapAndApplyHeader(record, 0, header)
                .resyncedBy(owner.resyncedBy())
                .epoch(owner.epoch())
                .owner(owner.number())
                .fence(owner.fence())
                .serial(owner.serial())
                .name(owner.name());
        sink.onChange(record, named.limit());
    }

    public void node(NodeRecord node) {
        NodeStateEncoder state = new NodeStateEncoder()
                .wrapAndApplyHeader(record, 0, header)
                .wallOffsetMillis(node.wallOffsetMillis())
                .bootId(node.bootId())
                .bootedAt(node.bootedAt())
                .startTables(node.startTables())
                .synced((short) (node.synced() ? 1 : 0));
        sink.onChange(record, state.limit());
    }

    public void tables(long fingerprint, String file, Directory directory) {
        ExpandableArrayBuffer large = new ExpandableArrayBuffer();
        TablesLoadedEncoder loaded =
                new TablesLoadedEncoder().wrapAndApplyHeader(large, 0, header).tables(fingerprint);
        TablesLoadedEncoder.LinksEncoder links =
                loaded.linksCount(directory.links().size());
        directory.links().forEach(name -> links.next().name(name));
        TablesLoadedEncoder.ClassesEncoder classes =
                loaded.classesCount(directory.classes().size());
        directory.classes().forEach(name -> classes.next().name(name));
        sink.onChange(large, loaded.file(file).limit());
    }
}
