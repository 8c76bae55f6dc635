package dev.headroom.controller.service;

import dev.headroom.controller.engine.LinkView;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import org.agrona.collections.IntArrayList;

/** Answers requests for a link's state. Finding the room of many classes is slow, so it is done a few classes a step. A change of its rate comes first. */
final class LinkReports {
    /** Finding one class's room takes a time that grows with the classes of its link. */
    private static final int CLASS_PAIRS_PER_STEP = 64;

    /** {@code rooms} has those of the classes that are done. */
    private record Report(long session, long requestId, int link, IntArrayList rooms) {}

    private final State state;
    private final Sessions sessions;
    private final Replies replies;
    private final Deque<Report> underWay = new ArrayDeque<>();

    LinkReports(State state, Sessions sessions, Replies replies) {
        this.state = state;
        this.sessions = sessions;
        this.replies = replies;
    }

    void begin(Session session, long requestId, int link) {
        advance(new Report(session.id, requestId, link, new IntArrayList()));
    }

    boolean hasWork() {
        return !underWay.isEmpty();
    }

    void step() {
        advance(underWay.remove());
    }

    /** Other tables have come into force. */
    void startOver() {
        underWay.forEach(report -> report.rooms.clear());
    }

    void write(DataOutput out) throws IOException {
        out.writeInt(underWay.size());
        for (Report report : underWay) {
            out.writeLong(report.session);
            out.writeLong(report.requestId);
            out.writeInt(report.link);
            Snapshot.writeInts(report.rooms.toIntArray(), out);
        }
    }

    void read(DataInput in) throws IOException {
        for (int left = in.readInt(); left > 0; left--) {
            Report report = new Report(in.readLong(), in.readLong(), in.readInt(), new IntArrayList());
            Arrays.stream(Snapshot.readInts(in)).forEach(report.rooms::addInt);
            underWay.add(report);
        }
    }

    private void advance(Report report) {
        Session session = sessions.find(report.session);
        if (session == null) {
            return;
        }
        if (state.engine.rates().isChanging(report.link)) {
            report.rooms.clear();
            session.waiting = true;
            underWay.add(report);
            return;
        }
        LinkView link = state.engine.link(report.link);
        int classes = link == null ? 0 : link.classCount();
        // The grid that judges signalled calls is slower still.
        int pairsPerClass = link != null && link.signalledCalls() > 0 ? CLASS_PAIRS_PER_STEP : classes;
        for (int pairs = 0;
                link != null && pairs < CLASS_PAIRS_PER_STEP && report.rooms.size() < classes;
                pairs += pairsPerClass) {
            report.rooms.addInt(link.room(link.classId(report.rooms.size())));
        }
        session.waiting = report.rooms.size() < classes;
        if (session.waiting) {
            underWay.add(report);
        } else {
            replies.linkState(session, report.requestId, report.link, report.rooms);
        }
    }
}
