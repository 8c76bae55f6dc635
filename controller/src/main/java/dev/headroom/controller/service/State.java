package dev.headroom.controller.service;

import dev.headroom.controller.change.Change;
import dev.headroom.controller.change.ChangeWriter;
import dev.headroom.controller.change.JournalSpace;
import dev.headroom.controller.change.LiveState;
import dev.headroom.controller.change.Notice;
import dev.headroom.controller.engine.Call;
import dev.headroom.controller.engine.CallCounts;
import dev.headroom.controller.engine.CallFilter;
import dev.headroom.controller.engine.CallTexts;
import dev.headroom.controller.engine.Engine;
import dev.headroom.protocol.Directory;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.RateSetting;
import dev.headroom.protocol.Reason;
import dev.headroom.protocol.table.LinkTable;
import dev.headroom.protocol.table.OwnerLimits;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** What the service's commands share. */
final class State implements LiveState {
    private static final int RESTATED_PER_PAGE = 512;
    private static final int LEAST_TEXT_BYTES = 1 << 20;

    final Engine engine;
    final Owners owners;
    final Notices notices;

    // Since the start: by link, and by the code of a reason.
    final long[] wouldRefuse = new long[Limits.MAX_KNOWN_NAMES];
    final long[] endings = new long[Reason.values().length + 1];

    TableSet tables;

    /** The owners that get the operator role at their Hello. */
    Set<String> operators = Set.of();

    /** The tables that the engine is being moved to. */
    @Nullable
    PreparedTables coming;

    JournalSpace space = JournalSpace.AMPLE;
    long now;
    long requests;

    private final CallFilter everyCall = new CallFilter();
    private final Consumer<Call> restater = this::restate;
    private final Notice notice = new Notice();
    private @Nullable ChangeWriter restatingTo;

    State(Engine engine, Owners owners, Notices notices, TableSet tables, long now) {
        this.notices = notices;
        this.engine = engine;
        this.owners = owners;
        this.tables = tables;
        this.now = now;
    }

    boolean isDiskFull() {
        return space != JournalSpace.AMPLE;
    }

    boolean hasRoomForNote() {
        return space.isAtLeast(JournalSpace.SCARCE);
    }

    boolean mustResync(int owner) {
        return owners.get(owner).mustResync() || notices.hasDropped(owner);
    }

    boolean isAtItsLimit(int owner) {
        OwnerLimits limits = tables.tables().owners();
        return engine.liveCalls(owner)
                >= (limits.named().isEmpty()
                        ? limits.others()
                        : limits.mostCalls(owners.get(owner).name()));
    }

    boolean hasRoomForText() {
        return engine.counts().texts().bytes()
                < Math.max(LEAST_TEXT_BYTES, (long) Limits.MEAN_CALL_TEXT_BYTES * engine.maxCalls());
    }

    LinkCondition condition(int link) {
        LinkTable table = engine.configuredTable(link);
        long configuredBps = table == null ? 0 : Math.round(table.capacityBps());
        RateSetting setting = engine.rates().setting(link);
        return new LinkCondition(
                engine.isDraining(link),
                configuredBps,
                Math.min(configuredBps, setting.capacityBps()),
                engine.rates().measuredBps(link),
                setting.backgroundBps(),
                wouldRefuse[link],
                engine.counts().displaced(link),
                table != null && table.policy().isOverbooked(),
                table == null || table.policy().enforced());
    }

    void recordTables(ChangeWriter out) {
        out.tables(tables.fingerprint(), tables.file(), engine.directory());
    }

    @Override
    public void restateSettings(ChangeWriter out) {
        recordTables(out);
        owners.restate(out);
        for (int link = 0; link < engine.directory().links().size(); link++) {
            if (engine.isDraining(link)) {
                out.mark(Change.Kind.DRAINED, link);
            }
        }
        engine.rates()
                .changedLinks()
                .forEach(link -> out.rate(link, engine.rates().setting(link)));
        for (int owner = 0; owner < Limits.MAX_OWNERS; owner++) {
            if (notices.last(owner) > 0) {
                notices.restateCounts(owner, out);
            }
        }
    }

    /** All pages at once, in an order that does not depend on where the notices happen to be kept. */
    void restateInOrder(ChangeWriter out) {
        restatingTo = out;
        int cursor = 0;
        do {
            cursor = engine.pages().list(everyCall, cursor, RESTATED_PER_PAGE, restater);
        } while (cursor != 0);
        for (int owner = 0; owner < Limits.MAX_OWNERS; owner++) {
            for (int place = notices.firstAfter(owner, 0); place != Notices.NONE; place = notices.next(place)) {
                out.notice(Change.Kind.RESTATED_NOTICE, notices.read(place, notice), 0);
            }
        }
    }

    /** The cursors of notices follow those of calls. */
    @Override
    public int restateCalls(int cursor, ChangeWriter out) {
        restatingTo = out;
        int next = cursor < Limits.MAX_CALLS ? engine.pages().list(everyCall, cursor, RESTATED_PER_PAGE, restater) : 0;
        if (next != 0) {
            return next;
        }
        int place = Math.max(0, cursor - Limits.MAX_CALLS);
        for (int end = Math.min(notices.placesUsed(), place + RESTATED_PER_PAGE); place < end; place++) {
            if (notices.read(place, notice).number() > 0) {
                out.notice(Change.Kind.RESTATED_NOTICE, notice, 0);
            }
        }
        return place < notices.placesUsed() ? Limits.MAX_CALLS + place : 0;
    }

    @Override
    public int names() {
        return names(engine.directory())
                + owners.count()
                + notices.ownersTold()
                + engine.rates().changedLinks().size();
    }

    @Override
    public int comingNames() {
        return coming == null ? 0 : names(coming.links.directory());
    }

    @Override
    public long callBytes() {
        CallCounts counts = engine.counts();
        return ChangeWriter.restatedBytes(
                        engine.liveCalls(),
                        counts.hops(),
                        counts.withDescriptor(),
                        counts.withTerms(),
                        counts.displaced() + notices.size())
                + Math.min(counts.displaced(), counts.texts().count())
                        * ChangeWriter.textBytes(1, Limits.MAX_CALL_TEXT_BYTES)
                + recordBytes(counts.texts())
                + recordBytes(notices.texts);
    }

    @Override
    public int endings() {
        return engine.liveCalls() + engine.counts().held();
    }

    /** A call may be confirmed, and then end. */
    @Override
    public long endingTextBytes() {
        return 2 * recordBytes(engine.counts().texts());
    }

    private void restate(Call call) {
        ChangeWriter out = Objects.requireNonNull(restatingTo);
        out.about(call.text())
                .path(
                        Change.Kind.RESTATED,
                        call.owner(),
                        call.id(),
                        call.heldUntil(),
                        call.path(),
                        Outcome.ADMITTED,
                        Outcome.NO_LINK);
        if (call.displacedHops() != 0) {
            notice.set(call.owner(), 0, call.id(), Reason.PREEMPTED, Outcome.NO_LINK, call.graceUntil())
                    .callText(call.text());
            out.notice(Change.Kind.DISPLACED, notice, call.displacedHops());
        }
    }

    private static long recordBytes(CallTexts texts) {
        return ChangeWriter.textBytes(texts.count(), texts.bytes());
    }

    private static int names(Directory directory) {
        return directory.links().size() + directory.classes().size();
    }
}
