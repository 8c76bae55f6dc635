package dev.headroom.controller.engine;

import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Priority;
import dev.headroom.protocol.RateSetting;
import dev.headroom.protocol.Reason;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * Moves one link to another rate, in short steps. Its signalled calls weigh differently there, so they are counted anew while the old
 * rate goes on deciding. Then the calls that no longer fit may be shed, the weakest first. Those over the limit of a class or a
 * group go before the others, as they free room on the link too.
 */
final class Resize {
    /** Judging a link with a call less, in the units of {@link Work}. */
    private static final int JUDGING = 64;

    final int link;
    final RateSetting setting;
    private final LiveCalls calls;
    private final Reservations reservations;
    private final Links links;
    private final Call call = new Call();

    /** Null once the rate is in force. */
    private @Nullable LinkLoad next;

    /** The entry that is counted or looked at next. */
    private int cursor;

    /** Of the calls that are being shed. */
    private int priority = Priority.WEAKEST;

    private boolean forClassLimits = true;

    Resize(LiveCalls calls, Reservations reservations, int link, RateSetting setting) {
        this.calls = calls;
        this.reservations = reservations;
        links = reservations.links();
        this.link = link;
        this.setting = setting;
        next = resized(links.load(link), setting);
        calls.follower = next == null ? null : this::track;
    }

    /** The link with no call under this setting; null if it has that rate already. */
    static @Nullable LinkLoad resized(LinkLoad load, RateSetting setting) {
        double bps = setting.usableBps(load.configured().capacityBps());
        return bps == load.capacityBps()
                ? null
                : load.emptyUnder(load.configured().at(bps));
    }

    /** Returns whether the rate is in force. */
    boolean countSome() {
        if (next == null) {
            return true;
        }
        LinkLoad old = links.load(link);
        for (int work = 0; work < Work.STEP && next.signalledCalls() < old.signalledCalls(); ) {
            work += countNext();
        }
        if (next.signalledCalls() < old.signalledCalls()) {
            return false;
        }
        next.addClassCalls(old);
        links.replace(link, next);
        next = null;
        calls.follower = null;
        cursor = 0;
        return true;
    }

    /** Returns whether the rest fit. The table is gone through once for each priority, since plain calls are in no index. */
    boolean shedSome() {
        LinkLoad load = links.load(link);
        if (!setting.shrinking() || !load.policy().sheds() || !load.isEnforced() || !load.isOverLimit()) {
            return true;
        }
        if (forClassLimits && (priority < 0 || !load.isOverAClassLimit())) {
            forClassLimits = false;
            priority = Priority.WEAKEST;
            cursor = 0;
        }
        for (int work = 0; work < Work.STEP && priority >= 0; work++) {
            if (cursor >= calls.table.entriesUsed() || (priority > 0 && !calls.index.hasAny(link, priority))) {
                priority--;
                cursor = 0;
            } else {
                work += shedIfInTheWay(cursor++, load);
            }
        }
        return priority < 0 && !forClassLimits;
    }

    void write(DataOutput out) throws IOException {
        out.writeInt(cursor);
        out.writeInt(priority);
        out.writeBoolean(forClassLimits);
    }

    void read(DataInput in) throws IOException {
        int reached = in.readInt();
        while (next != null && cursor < reached) {
            countNext();
        }
        cursor = reached;
        priority = in.readInt();
        forClassLimits = in.readBoolean();
    }

    /** Returns the work that it took. */
    private int countNext() {
        int entry = cursor++;
        if (!calls.table.isLive(entry)) {
            return 1;
        }
        return track(entry, calls.read(entry, call).path, call.displacedHops(), 1) ? Work.toCount(call.path) : 2;
    }

    /** Returns whether the call has a signalled hop here. */
    private boolean track(int entry, CallPath path, int displacedHops, int change) {
        boolean crosses = false;
        for (int hop = 0; next != null && entry < cursor && path.isSignalled() && hop < path.length(); hop++) {
            if (path.link(hop) == link
                    && path.trafficClass(hop) == CallPath.SIGNALLED
                    && (displacedHops >> hop & 1) == 0) {
                next.add(path, hop, links.lossSlack(path), change);
                crosses = true;
            }
        }
        return crosses;
    }

    /** Returns the work that it took. */
    private int shedIfInTheWay(int entry, LinkLoad load) {
        if (!calls.table.isLive(entry) || calls.read(entry, call).holdingPriority() != priority) {
            return 0;
        }
        int work = 1;
        for (int hop = 0; hop < call.path.length(); hop++) {
            if (call.path.link(hop) == link && (call.displacedHops() >> hop & 1) == 0) {
                work += JUDGING;
                if (forClassLimits ? load.isOverItsClassLimit(call.path, hop) : load.isEasedWithout(call.path, hop)) {
                    calls.listener.onEnding(call, Reason.SHED, link, false);
                    reservations.release(call);
                    return work + Work.toCount(call.path);
                }
            }
        }
        return work;
    }
}
