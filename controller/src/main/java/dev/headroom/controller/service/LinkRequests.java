package dev.headroom.controller.service;

import dev.headroom.controller.change.Change;
import dev.headroom.controller.change.ChangeWriter;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.sbe.DrainDecoder;
import dev.headroom.protocol.sbe.FaultCode;
import dev.headroom.protocol.sbe.ReportLoadDecoder;
import dev.headroom.protocol.sbe.SetCapacityDecoder;
import dev.headroom.protocol.table.LinkTable;
import java.util.Optional;
import java.util.function.Function;

/** What an operator does to a link: drain it, set its capacity, report its load. Each is answered with the link's state. */
final class LinkRequests {

    private final State state;
    private final LinkReports linkReports;
    private final ChangeWriter changes;
    private final Replies replies;

    LinkRequests(State state, LinkReports linkReports, ChangeWriter changes, Replies replies) {
        this.state = state;
        this.linkReports = linkReports;
        this.changes = changes;
        this.replies = replies;
    }

    void serve(Session session, Request request) throws Request.Malformed {
        switch (request.templateId()) {
            case DrainDecoder.TEMPLATE_ID -> {
                DrainDecoder wanted = request.decode(new DrainDecoder());
                carryOut(session, request.id(), wanted.link(), table -> drain(wanted.link(), wanted.draining() != 0));
            }
            case SetCapacityDecoder.TEMPLATE_ID -> {
                SetCapacityDecoder wanted = request.decode(new SetCapacityDecoder());
                carryOut(
                        session, request.id(), wanted.link(), table -> setCapacity(wanted.link(), table, wanted.bps()));
            }
            default -> {
                ReportLoadDecoder wanted = request.decode(new ReportLoadDecoder());
                carryOut(session, request.id(), wanted.link(), table -> report(wanted.link(), table, wanted.bps()));
            }
        }
    }

    private void carryOut(Session session, long requestId, int link, Function<LinkTable, Optional<Refusal>> command) {
        LinkTable table = state.engine.configuredTable(link);
        Optional<Refusal> refusal = table == null
                ? Optional.of(new Refusal(FaultCode.UNKNOWN_LINK, "that link is not in the tables in force"))
                : command.apply(table);
        if (refusal.isPresent()) {
            replies.fault(session, requestId, refusal.get().code, refusal.get().message);
            return;
        }
        // Most changes take one step, and so are in force before any other request.
        if (state.engine.rates().isChanging(link)) {
            state.engine.rates().step();
        }
        linkReports.begin(session, requestId, link);
    }

    private Optional<Refusal> drain(int link, boolean draining) {
        if (state.engine.isDraining(link) != draining) {
            if (!state.hasRoomForNote()) {
                return Optional.of(Refusal.NO_ROOM);
            }
            state.engine.drain(link, draining);
            changes.mark(draining ? Change.Kind.DRAINED : Change.Kind.UNDRAINED, link);
        }
        return Optional.empty();
    }

    private Optional<Refusal> setCapacity(int link, LinkTable table, long bps) {
        long configuredBps = Math.round(table.capacityBps());
        if (bps < 0 || bps > configuredBps) {
            return Refusal.badValue(
                    Long.toUnsignedString(bps) + " bit/s is above the link's configured capacity; give 0 to "
                            + configuredBps + " bit/s, or reload tables with a higher one");
        }
        if (bps > 0 && bps < configuredBps && !table.canShrink()) {
            return Optional.of(Refusal.OLD_TABLES);
        }
        if (!state.hasRoomForNote()) {
            return Optional.of(Refusal.NO_ROOM);
        }
        state.engine.rates().setCapacity(link, bps);
        return Optional.empty();
    }

    private Optional<Refusal> report(int link, LinkTable table, long bps) {
        if (bps < 0 || (double) bps > Limits.MAX_MEASURED_SHARE * table.capacityBps()) {
            return Refusal.badValue(Long.toUnsignedString(bps)
                    + " bit/s is more than the link can carry; give its mean rate, from 0 to "
                    + Math.round(table.capacityBps()) + " bit/s");
        }
        if (!table.canShrink()) {
            return Optional.of(Refusal.OLD_TABLES);
        }
        state.engine.rates().report(link, bps);
        return Optional.empty();
    }

    private record Refusal(FaultCode code, String message) {
        static final Refusal NO_ROOM = new Refusal(FaultCode.NO_RESOURCE, Replies.NO_ROOM);
        static final Refusal OLD_TABLES = new Refusal(
                FaultCode.BAD_VALUE,
                "these tables are of an earlier release, and know only the configured capacity; run precompute again, and reload");

        static Optional<Refusal> badValue(String message) {
            return Optional.of(new Refusal(FaultCode.BAD_VALUE, message));
        }
    }
}
