package dev.headroom.controller.change;

import dev.headroom.controller.sbe.CallEventDecoder;
import dev.headroom.controller.sbe.CallTextDecoder;
import dev.headroom.controller.sbe.LinkRateDecoder;
import dev.headroom.controller.sbe.MarkDecoder;
import dev.headroom.controller.sbe.MessageHeaderDecoder;
import dev.headroom.controller.sbe.NodeStateDecoder;
import dev.headroom.controller.sbe.NoticeStateDecoder;
import dev.headroom.controller.sbe.OwnerNamedDecoder;
import dev.headroom.controller.sbe.PathEventDecoder;
import dev.headroom.controller.sbe.TablesLoadedDecoder;
import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Directory;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.Priority;
import dev.headroom.protocol.RateSetting;
import dev.headroom.protocol.Reason;
import dev.headroom.protocol.Terms;
import dev.headroom.protocol.wire.PathCodec;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import org.agrona.DirectBuffer;
import org.agrona.concurrent.UnsafeBuffer;
import org.jspecify.annotations.Nullable;

/** One record as it is read, with what the records before it have said. One instance is reused, so copy what must last. */
public final class Change {
    /** What happened. The stored code is the ordinal, so new kinds go last. */
    public enum Kind {
        TABLES(Shape.OTHER),
        OWNER(Shape.OTHER),
        DRAINED(Shape.MARK),
        UNDRAINED(Shape.MARK),
        SNAPSHOT_BEGUN(Shape.MARK),
        SNAPSHOT_COMPLETE(Shape.MARK),
        STOPPED(Shape.MARK),
        ADMITTED(Shape.PATH),
        MODIFIED(Shape.PATH),
        DECLARED(Shape.PATH),
        /** A live call, written again as part of a snapshot. */
        RESTATED(Shape.PATH),
        REFUSED(Shape.PATH),
        MODIFY_REFUSED(Shape.PATH),
        CONFIRMED(Shape.CALL),
        RELEASED(Shape.ENDING),
        EXPIRED(Shape.ENDING),
        RELEASED_BY_RESYNC(Shape.ENDING),
        RELEASED_BY_OPERATOR(Shape.ENDING),
        /** A start has found that changes may be lost. Every later snapshot repeats it. */
        LOSS(Shape.MARK),
        NODE(Shape.OTHER),
        PREEMPTED(Shape.ENDING),
        SHED(Shape.ENDING),
        /** A call has been pre-empted, and stays for its grace. A snapshot repeats it without the notice. */
        DISPLACED(Shape.CALL),
        /** What a link that is not enforced would have answered to the call of the next record. */
        WOULD_REFUSE(Shape.PATH),
        /** A notice that is not acknowledged, written again as part of a snapshot. */
        RESTATED_NOTICE(Shape.CALL),
        NOTICES(Shape.OTHER),
        RATE(Shape.OTHER);

        private static final Kind[] ALL = values();

        private final Shape shape;

        Kind(Shape shape) {
            this.shape = shape;
        }

        static Kind ofCode(int code) {
            return ALL[code];
        }

        @SuppressWarnings("EnumOrdinal") // The order is part of the format.
        short code() {
            return (short) ordinal();
        }

        public boolean isAboutACall() {
            return shape == Shape.PATH || shape == Shape.CALL || shape == Shape.ENDING;
        }

        public boolean hasPath() {
            return shape == Shape.PATH;
        }

        public boolean endsCall() {
            return shape == Shape.ENDING;
        }

        public String label() {
            return name().toLowerCase(Locale.ROOT).replace('_', '-');
        }
    }

    private enum Shape {
        PATH,
        CALL,
        ENDING,
        MARK,
        OTHER
    }

    private final MessageHeaderDecoder header = new MessageHeaderDecoder();
    private final PathEventDecoder pathEvent = new PathEventDecoder();
    private final CallEventDecoder callEvent = new CallEventDecoder();
    private final UnsafeBuffer records = new UnsafeBuffer(new byte[0]);
    private final PathCodec paths = new PathCodec();
    private final CallPath path = new CallPath();
    private final Notice notice = new Notice();
    private NoticeCounts noticeCounts = NoticeCounts.NONE;
    private RateSetting rate = RateSetting.NONE;
    private int displacedHops;
    private final @Nullable Owner[] owners = new Owner[Limits.MAX_OWNERS];
    private NodeRecord node = NodeRecord.UNKNOWN;
    private String tablesFile = "";
    private Directory directory = new Directory(List.of(), List.of());
    private Kind kind = Kind.STOPPED;
    private Outcome outcome = Outcome.FITS;
    private long millis;
    private long tables;
    private long callId;
    private String callText = "";
    private long heldUntil;
    private int owner;
    private int link;

    public Kind kind() {
        return kind;
    }

    /** When its batch was written, by the wall clock. */
    public long millis() {
        return millis;
    }

    /** The fingerprint of the tables in force. */
    public long tables() {
        return tables;
    }

    /** Where those tables were read from. */
    public String tablesFile() {
        return tablesFile;
    }

    public NodeRecord node() {
        return node;
    }

    /** The names behind the ids of this record. */
    public Directory directory() {
        return directory;
    }

    public int ownerNumber() {
        return owner;
    }

    /** One whose record was in a damaged batch is named by its number. */
    public Owner owner() {
        Owner known = owners[owner];
        return known == null ? Owner.named(owner, owner, "#" + owner) : known;
    }

    public long callId() {
        return callId;
    }

    /** Empty for a call that has a number. */
    public String callText() {
        return callText;
    }

    /** In service time; 0 unless the call is held. */
    public long heldUntil() {
        return heldUntil;
    }

    public CallPath path() {
        return path;
    }

    public Outcome outcome() {
        return outcome;
    }

    /** Of a record about a call that has no path. */
    public Notice notice() {
        return notice;
    }

    /** A bit for each hop on which a call was displaced. */
    public int displacedHops() {
        return displacedHops;
    }

    public NoticeCounts noticeCounts() {
        return noticeCounts;
    }

    public RateSetting rate() {
        return rate;
    }

    /** The link that was drained, that has another rate, or that refused. */
    public int link() {
        return link;
    }

    /** How many starts have found a loss. */
    public int losses() {
        return link;
    }

    /** Becomes each of these records in turn, and gives itself to the listener. False if it stops at one that makes no sense. */
    public boolean readAll(DirectBuffer batch, int from, int end, long batchMillis, Consumer<Change> listener) {
        millis = batchMillis;
        records.wrap(batch, 0, end);
        for (int at = from; at < end; ) {
            try {
                at = read(records, readText(at), end);
            } catch (IndexOutOfBoundsException | IllegalArgumentException e) {
                return false;
            }
            listener.accept(this);
        }
        return true;
    }

    /** Takes the text that may go before a record, and returns where that record starts. */
    private int readText(int offset) {
        callText = "";
        if (header.wrap(records, offset).templateId() != CallTextDecoder.TEMPLATE_ID) {
            return offset;
        }
        CallTextDecoder named = new CallTextDecoder().wrapAndApplyHeader(records, offset, header);
        callText = named.text();
        require(callText.getBytes(StandardCharsets.UTF_8).length <= Limits.MAX_CALL_TEXT_BYTES);
        return named.limit();
    }

    /** Returns where the next record starts. */
    private int read(DirectBuffer batch, int offset, int end) {
        if (header.wrap(batch, offset).version() > MessageHeaderDecoder.SCHEMA_VERSION) {
            throw new BadInputException("journal format " + header.version() + " is newer than this Headroom reads ("
                    + MessageHeaderDecoder.SCHEMA_VERSION + "); upgrade Headroom");
        }
        return switch (header.templateId()) {
            case PathEventDecoder.TEMPLATE_ID -> read(pathEvent.wrapAndApplyHeader(batch, offset, header), end);
            case CallEventDecoder.TEMPLATE_ID -> read(callEvent.wrapAndApplyHeader(batch, offset, header));
            case MarkDecoder.TEMPLATE_ID -> read(new MarkDecoder().wrapAndApplyHeader(batch, offset, header));
            case OwnerNamedDecoder.TEMPLATE_ID ->
                read(new OwnerNamedDecoder().wrapAndApplyHeader(batch, offset, header));
            case TablesLoadedDecoder.TEMPLATE_ID ->
                read(new TablesLoadedDecoder().wrapAndApplyHeader(batch, offset, header));
            case NodeStateDecoder.TEMPLATE_ID -> read(new NodeStateDecoder().wrapAndApplyHeader(batch, offset, header));
            case NoticeStateDecoder.TEMPLATE_ID ->
                read(new NoticeStateDecoder().wrapAndApplyHeader(batch, offset, header));
            case LinkRateDecoder.TEMPLATE_ID -> read(new LinkRateDecoder().wrapAndApplyHeader(batch, offset, header));
            default ->
                throw new BadInputException("journal record " + header.templateId() + " is unknown; upgrade Headroom");
        };
    }

    private int read(PathEventDecoder event, int end) {
        kind = Kind.ofCode(event.kind());
        require(kind.hasPath() && event.heldUntil() >= 0);
        outcome = require(Outcome.ofCode(event.outcome()));
        owner = Objects.checkIndex(event.owner(), Limits.MAX_OWNERS);
        callId = event.callId();
        heldUntil = event.heldUntil();
        link = event.link();
        int next = Objects.checkIndex(paths.read(event.buffer(), event.limit(), end, header.version(), path), end + 1);
        Terms terms = path.terms();
        paths.readTerms(
                event.buffer(),
                event.offset() + PathEventDecoder.setupPriorityEncodingOffset(),
                event.limit(),
                header.version(),
                terms);
        if (!outcome.isRefusal()) {
            if (!terms.hasPriority()) {
                terms.priority(Priority.DEFAULT);
            }
            require(Priority.isValid(terms.setupPriority(), terms.holdingPriority()));
        }
        return next;
    }

    private int read(CallEventDecoder event) {
        kind = Kind.ofCode(event.kind());
        require(kind.isAboutACall() && !kind.hasPath());
        owner = Objects.checkIndex(event.owner(), Limits.MAX_OWNERS);
        callId = event.callId();
        boolean hasGrace = header.blockLength() >= CallEventDecoder.BLOCK_LENGTH;
        displacedHops = hasGrace ? event.displacedHops() : 0;
        if (header.blockLength() >= CallEventDecoder.graceUntilEncodingOffset()) {
            notice.set(
                    owner,
                    event.notice(),
                    callId,
                    require(Reason.ofCode(event.reason())),
                    event.link(),
                    hasGrace ? event.graceUntil() : 0);
        } else {
            notice.set(owner, 0, callId, Reason.EXPIRED, Outcome.NO_LINK, 0);
        }
        notice.callText(callText);
        require(isCount(notice.number()) && notice.graceUntil() >= (kind == Kind.DISPLACED ? 1 : 0));
        return event.limit();
    }

    private int read(NoticeStateDecoder state) {
        kind = Kind.NOTICES;
        owner = Objects.checkIndex(state.owner(), Limits.MAX_OWNERS);
        noticeCounts = new NoticeCounts(state.forgotten(), state.last(), state.dropped() != 0);
        require(isCount(state.forgotten()) && isCount(state.last()) && state.forgotten() <= state.last());
        return state.limit();
    }

    private int read(LinkRateDecoder setting) {
        kind = Kind.RATE;
        link = setting.link();
        rate = new RateSetting(setting.capacityBps(), setting.backgroundBps(), setting.shrinking() != 0);
        require(setting.capacityBps() >= 0 && setting.backgroundBps() >= 0);
        return setting.limit();
    }

    private int read(MarkDecoder mark) {
        kind = Kind.ofCode(mark.kind());
        require(kind.shape == Shape.MARK);
        link = mark.number();
        return mark.limit();
    }

    private int read(OwnerNamedDecoder named) {

        boolean first = header.version() < OwnerNamedDecoder.serialSinceVersion();
        Owner read = new Owner(
                named.owner(),
                first ? named.owner() : named.serial(),
                named.name(),
                named.epoch(),
                first ? named.epoch() : named.fence(),
                named.resyncedBy());
        require(Limits.isName(read.name()) && isCount(read.serial()));
        owners[read.number()] = read;
        kind = Kind.OWNER;
        owner = read.number();
        return named.limit();
    }

    private int read(TablesLoadedDecoder loaded) {

        List<String> links = new ArrayList<>();
        loaded.links().forEach(entry -> links.add(entry.name()));
        List<String> classes = new ArrayList<>();
        loaded.classes().forEach(entry -> classes.add(entry.name()));
        require(areNames(links) && areNames(classes));
        tablesFile = loaded.file();
        kind = Kind.TABLES;
        tables = loaded.tables();
        directory = new Directory(links, classes);
        return loaded.limit();
    }

    private int read(NodeStateDecoder state) {
        kind = Kind.NODE;
        boolean ofMember = header.blockLength() >= NodeStateDecoder.BLOCK_LENGTH;
        node = new NodeRecord(
                state.wallOffsetMillis(),
                state.bootId(),
                state.bootedAt(),
                state.startTables(),
                state.synced() != 0,
                ofMember ? state.cluster() : 0,
                ofMember ? state.logPosition() : 0);
        return state.limit();
    }

    private static boolean areNames(List<String> names) {
        return names.size() <= Limits.MAX_KNOWN_NAMES
                && Set.copyOf(names).size() == names.size()
                && names.stream().allMatch(Limits::isName);
    }

    private static boolean isCount(long number) {
        return number >= 0 && number < Long.MAX_VALUE / 2;
    }

    private static <T> T require(@Nullable T known) {
        if (known == null) {
            throw new IllegalArgumentException();
        }
        return known;
    }

    private static void require(boolean makesSense) {
        if (!makesSense) {
            throw new IllegalArgumentException();
        }
    }
}
