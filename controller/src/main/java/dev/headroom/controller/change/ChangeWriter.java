package dev.headroom.controller.change;

import dev.headroom.controller.sbe.CallEventEncoder;
import dev.headroom.controller.sbe.CallTextEncoder;
import dev.headroom.controller.sbe.LinkRateEncoder;
import dev.headroom.controller.sbe.MarkEncoder;
import dev.headroom.controller.sbe.MessageHeaderEncoder;
import dev.headroom.controller.sbe.NodeStateEncoder;
import dev.headroom.controller.sbe.NoticeStateEncoder;
import dev.headroom.controller.sbe.OwnerNamedEncoder;
import dev.headroom.controller.sbe.PathEventEncoder;
import dev.headroom.controller.sbe.TablesLoadedEncoder;
import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Directory;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.RateSetting;
import dev.headroom.protocol.Terms;
import dev.headroom.protocol.sbe.HopEncoder;
import dev.headroom.protocol.sbe.TermsEncoder;
import dev.headroom.protocol.wire.PathCodec;
import org.agrona.ExpandableArrayBuffer;
import org.agrona.concurrent.UnsafeBuffer;

/** Encodes records, and hands each to a sink. Those about calls with no text allocate nothing. */
public final class ChangeWriter {
    /** Holds every record but that of tables. */
    private static final int RECORD_BYTES = 512;

    private static final int TERMS_OFFSET = PathEventEncoder.setupPriorityEncodingOffset();
    private static final int RESTATED_BYTES =
            MessageHeaderEncoder.ENCODED_LENGTH + TERMS_OFFSET + PathCodec.GROUPS_BYTES + 1;

    private static final int NOTICE_BYTES = MessageHeaderEncoder.ENCODED_LENGTH + CallEventEncoder.BLOCK_LENGTH + 1;

    private static final int TEXT_BYTES = MessageHeaderEncoder.ENCODED_LENGTH + CallTextEncoder.textHeaderLength();

    private final ChangeSink sink;
    private final UnsafeBuffer withText =
            new UnsafeBuffer(new byte[TEXT_BYTES + Limits.MAX_CALL_TEXT_BYTES + RECORD_BYTES]);
    private final CallTextEncoder callText = new CallTextEncoder();
    private final UnsafeBuffer record = new UnsafeBuffer(new byte[RECORD_BYTES]);
    private final MessageHeaderEncoder header = new MessageHeaderEncoder();
    private final PathEventEncoder pathEvent = new PathEventEncoder();
    private final CallEventEncoder callEvent = new CallEventEncoder();
    private final MarkEncoder mark = new MarkEncoder();
    private final NoticeStateEncoder noticeState = new NoticeStateEncoder();
    private final OwnerNamedEncoder named = new OwnerNamedEncoder();
    private final PathCodec paths = new PathCodec();
    private String nextText = "";

    public ChangeWriter(ChangeSink sink) {
        this.sink = sink;
    }

    /** What it takes to restate calls that have this many hops, descriptors and terms in all, and notices and graces. */
    public static long restatedBytes(int calls, long hops, int descriptors, int terms, int notices) {
        return (long) RESTATED_BYTES * calls
                + HopEncoder.ENCODED_LENGTH * hops
                + (long) PathCodec.DESCRIPTOR_BYTES * descriptors
                + (long) TermsEncoder.ENCODED_LENGTH * terms
                + (long) NOTICE_BYTES * notices;
    }

    /** What it adds to their records that this many calls have texts, of this many bytes in all. */
    public static long textBytes(int texts, long bytes) {
        return (long) TEXT_BYTES * texts + bytes;
    }

    /** Gives the text of the call that the next {@link #path} or {@link #call} is about, and returns this writer. */
    public ChangeWriter about(String text) {
        if (!text.isEmpty()) {
            nextText = text;
        }
        return this;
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
        Terms terms = path.terms();
        boolean plain = terms.leaseMillis() == 0 && terms.hasPlainPriority();
        if (!plain) {
            paths.writeTerms(terms, record, MessageHeaderEncoder.ENCODED_LENGTH + TERMS_OFFSET);
        }
        int blockEnd = endBlock(plain ? TERMS_OFFSET : PathEventEncoder.BLOCK_LENGTH);
        emitAboutCall(paths.write(path, record, blockEnd, PathEventEncoder.SCHEMA_VERSION));
    }

    public void call(Change.Kind kind, int owner, long callId) {
        callEvent
                .wrapAndApplyHeader(record, 0, header)
                .callId(callId)
                .owner(owner)
                .kind(kind.code());
        emitAboutCall(endBlock(CallEventEncoder.reasonEncodingOffset()));
    }

    /** One record says both what has become of a call and what its owner is told, so a crash cannot part them. */
    public void notice(Change.Kind kind, Notice notice, int displacedHops) {
        callEvent
                .wrapAndApplyHeader(record, 0, header)
                .callId(notice.callId())
                .owner(notice.owner())
                .kind(kind.code())
                .reason(notice.reason().code())
                .link(notice.link())
                .notice(notice.number())
                .graceUntil(notice.graceUntil())
                .displacedHops(displacedHops);
        about(notice.callText())
                .emitAboutCall(endBlock(
                        notice.graceUntil() == 0
                                ? CallEventEncoder.graceUntilEncodingOffset()
                                : CallEventEncoder.BLOCK_LENGTH));
    }

    /** See {@link NoticeCounts}. */
    public void noticeCounts(int owner, long forgotten, long last, boolean dropped) {
        noticeState
                .wrapAndApplyHeader(record, 0, header)
                .forgotten(forgotten)
                .last(last)
                .owner(owner)
                .dropped((short) (dropped ? 1 : 0));
        sink.onChange(record, noticeState.limit());
    }

    public void rate(int link, RateSetting setting) {
        sink.onChange(
                record,
                new LinkRateEncoder()
                        .wrapAndApplyHeader(record, 0, header)
                        .capacityBps(setting.capacityBps())
                        .backgroundBps(setting.backgroundBps())
                        .link(link)
                        .shrinking((short) (setting.shrinking() ? 1 : 0))
                        .limit());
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
                .synced((short) (node.synced() ? 1 : 0))
                .cluster(node.cluster())
                .logPosition(node.logPosition());
        sink.onChange(
                record,
                endBlock(node.cluster() == 0 ? NodeStateEncoder.clusterEncodingOffset() : state.encodedLength()));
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

    /** A text and its record go as one, so that no batch ends between them. */
    private void emitAboutCall(int length) {
        if (nextText.isEmpty()) {
            sink.onChange(record, length);
            return;
        }
        int textEnd =
                callText.wrapAndApplyHeader(withText, 0, header).text(nextText).limit();
        nextText = "";
        withText.putBytes(textEnd, record, 0, length);
        sink.onChange(withText, textEnd + length);
    }

    /** Cuts the record's block short, and returns where it ends. */
    private int endBlock(int bytes) {
        header.blockLength(bytes);
        return MessageHeaderEncoder.ENCODED_LENGTH + bytes;
    }
}
