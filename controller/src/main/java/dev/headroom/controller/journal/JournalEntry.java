package dev.headroom.controller.journal;

import dev.headroom.controller.engine.Owners;
import dev.headroom.controller.sbe.CallEventDecoder;
import dev.headroom.controller.sbe.MarkDecoder;
import dev.headroom.controller.sbe.MessageHeaderDecoder;
import dev.headroom.controller.sbe.OwnerNamedDecoder;
import dev.headroom.controller.sbe.PathEventDecoder;
import dev.headroom.controller.sbe.TablesLoadedDecoder;
import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Directory;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.wire.PathCodec;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import org.agrona.DirectBuffer;

/** One record of the journal as it is read. One instance is reused, so copy what must last. */
public final class JournalEntry {
    /** What happened. The stored code is the ordinal, so new kinds go last. */
    public enum Kind {
        TABLES,
        OWNER,
        DRAINED,
        UNDRAINED,
        SNAPSHOT_BEGUN,
        SNAPSHOT_COMPLETE,
        STOPPED,
        ADMITTED,
        MODIFIED,
        DECLARED,
        /** A live call, written again as part of a snapshot. */
        RESTATED,
        REFUSED,
        MODIFY_REFUSED,
        CONFIRMED,
        RELEASED,
        EXPIRED,
        RELEASED_BY_RESYNC,
        RELEASED_BY_OPERATOR;

        private static final Kind[] ALL = values();

        static Kind ofCode(int code) {
            return ALL[code];
        }

        @SuppressWarnings("EnumOrdinal") // The order is part of the format.
        short code() {
            return (short) ordinal();
        }

        public boolean isAboutACall() {
            return compareTo(ADMITTED) >= 0;
        }

        public boolean hasPath() {
            return isAboutACall() && compareTo(MODIFY_REFUSED) <= 0;
        }

        public String label() {
            return name().toLowerCase(Locale.ROOT).replace('_', '-');
        }
    }

    private final MessageHeaderDecoder header = new MessageHeaderDecoder();
    private final PathEventDecoder pathEvent = new PathEventDecoder();
    private final CallEventDecoder callEvent = new CallEventDecoder();
    private final PathCodec paths = new PathCodec();
    private final CallPath path = new CallPath();
    private final Owners owners = new Owners();
    private Directory directory = new Directory(List.of(), List.of());
    private Kind kind = Kind.STOPPED;
    private Outcome outcome = Outcome.FITS;
    private long millis;
    private long tables;
    private long callId;
    private long heldUntil;
    private int owner;
    private int link;

    public Kind kind() {
        return kind;
    }

    /** When its batch was written, since 1970. */
    public long millis() {
        return millis;
    }

    /** The fingerprint of the tables in force. */
    public long tables() {
        return tables;
    }

    /** The names behind the ids of this entry. */
    public Directory directory() {
        return directory;
    }

    public Owners owners() {
        return owners;
    }

    public int owner() {
        return owner;
    }

    public String ownerName() {
        return owner < owners.names().size() ? owners.names().get(owner) : "#" + owner;
    }

    public long callId() {
        return callId;
    }

    public long heldUntil() {
        return heldUntil;
    }

    public CallPath path() {
        return path;
    }

    public Outcome outcome() {
        return outcome;
    }

    /** The link that was drained, or that refused. */
    public int link() {
        return link;
    }

    /** Becomes the record at this offset, and returns where the next one starts. */
    int read(DirectBuffer batch, int offset, int end, long batchMillis) {
        millis = batchMillis;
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
            default ->
                throw new BadInputException("journal record " + header.templateId() + " is unknown; upgrade Headroom");
        };
    }

    private int read(PathEventDecoder event, int end) {
        kind = Kind.ofCode(event.kind());
        outcome = Objects.requireNonNull(Outcome.ofCode(event.outcome()));
        owner = event.owner();
        callId = event.callId();
        heldUntil = event.heldUntil();
        link = event.link();
        return Objects.checkIndex(paths.read(event.buffer(), event.limit(), end, header.version(), path), end + 1);
    }

    private int read(CallEventDecoder event) {
        kind = Kind.ofCode(event.kind());
        owner = event.owner();
        callId = event.callId();
        return event.limit();
    }

    private int read(MarkDecoder mark) {
        kind = Kind.ofCode(mark.kind());
        link = mark.link();
        return mark.limit();
    }

    private int read(OwnerNamedDecoder named) {
        kind = Kind.OWNER;
        owner = named.owner();
        owners.set(owner, named.name(), named.epoch(), named.resyncedBy());
        return named.limit();
    }

    private int read(TablesLoadedDecoder loaded) {
        kind = Kind.TABLES;
        tables = loaded.tables();
        List<String> links = new ArrayList<>();
        loaded.links().forEach(entry -> links.add(entry.name()));
        List<String> classes = new ArrayList<>();
        loaded.classes().forEach(entry -> classes.add(entry.name()));
        directory = new Directory(links, classes);
        return loaded.limit();
    }
}
