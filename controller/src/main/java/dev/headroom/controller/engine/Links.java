package dev.headroom.controller.engine;

import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Descriptor;
import dev.headroom.protocol.Directory;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.Priority;
import dev.headroom.protocol.table.LinkTable;
import dev.headroom.protocol.table.Policing;
import dev.headroom.protocol.table.Signalling;
import dev.headroom.protocol.table.Tables;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The load on every link under one set of tables. Making one allocates, so a reload does it on another thread. A name
 * keeps its id from one set to the next, also once it is no longer in force.
 */
public final class Links {
    /** Lets a path that gives exactly what was asked for pass. */
    private static final double ROUNDING = 1 + 1e-12;

    private final Directory directory;
    private final @Nullable LinkLoad[] loads;
    private final boolean[] classInForce;

    /** By class id; see {@link PackedTerms#priority}. */
    private final int[] classPriorities;

    private boolean givesPriorities;

    /** False for an engine {@link Engine#withoutTables}. */
    private final boolean counting;

    private int blamedLink;

    private Links() {
        directory = new Directory(List.of(), List.of());
        loads = new LinkLoad[0];
        classInForce = new boolean[0];
        classPriorities = new int[0];
        counting = false;
    }

    /** Names in {@code earlier} keep their ids. */
    public Links(Tables tables, Directory earlier) {
        counting = true;
        Directory inFile = tables.directory();
        directory = earlier.extendedBy(inFile);
        if (Math.max(directory.links().size(), directory.classes().size()) > Limits.MAX_KNOWN_NAMES) {
            throw new BadInputException(
                    "the data folder would know over " + Limits.MAX_KNOWN_NAMES
                            + " names of links or of classes; use earlier names, or start with a new data folder and have each owner resync");
        }
        int[] classIds = inFile.classIdsIn(directory);
        classInForce = new boolean[directory.classes().size()];
        classPriorities = new int[classInForce.length];
        Arrays.fill(classPriorities, PackedTerms.NO_PRIORITY);
        for (int place = 0; place < classIds.length; place++) {
            classInForce[classIds[place]] = true;
            Priority priority = tables.classes().get(place).priority();
            if (priority != null) {
                givesPriorities = true;
                classPriorities[classIds[place]] = PackedTerms.priority(priority.setup(), priority.holding());
            }
        }
        ContractScale scale = new ContractScale(tables.tables().stream()
                .map(LinkTable::signalling)
                .filter(Objects::nonNull)
                .mapToInt(link -> link.grid().points())
                .max()
                .orElse(0));
        loads = new LinkLoad[directory.links().size()];
        int[] linkIds = inFile.linkIdsIn(directory);
        for (int link = 0; link < linkIds.length; link++) {
            loads[linkIds[link]] =
                    new LinkLoad(tables.tableOf(link), tables.classes(), classIds, classInForce.length, scale);
        }
    }

    static Links none() {
        return new Links();
    }

    public Directory directory() {
        return directory;
    }

    /** Null for a link that is not in force. */
    @Nullable
    LinkLoad find(int link) {
        return link < loads.length ? loads[link] : null;
    }

    LinkLoad load(int link) {
        return Objects.requireNonNull(loads[link]);
    }

    /** The other must be of the same link, and have its calls counted. */
    void replace(int link, LinkLoad other) {
        loads[link] = other;
    }

    boolean givesPriorities() {
        return givesPriorities;
    }

    /** That of the class at the first hop, or {@link PackedTerms#NO_PRIORITY}. */
    int usualPriority(CallPath path) {
        int classId = path.trafficClass(0);
        return classId < classPriorities.length ? classPriorities[classId] : PackedTerms.NO_PRIORITY;
    }

    /** The link behind the latest refusal by {@link #validate} or {@link #checkQuality}. */
    int blamedLink() {
        return blamedLink;
    }

    /** {@link Outcome#FITS} if there is a place for every hop, whatever the load. */
    Outcome validate(CallPath path) {
        blamedLink = Outcome.NO_LINK;
        if (path.isSignalled() && !path.descriptor().isValid()) {
            return Outcome.BAD_DESCRIPTOR;
        }
        for (int hop = 0; counting && hop < path.length(); hop++) {
            LinkLoad link = find(path.link(hop));
            Outcome outcome = link == null ? Outcome.UNKNOWN_LINK : validate(link, path, hop);
            if (outcome != Outcome.FITS) {
                return blame(path, hop, outcome);
            }
        }
        return path.length() == 0 ? Outcome.BAD_PATH : Outcome.FITS;
    }

    /**
     * Whether the signalled hops can give a valid call what it asks for, whatever the load. Losses and delays add up along them,
     * and the link at which a sum grows too large is blamed. With {@code enforcedOnly}, other links are left out.
     */
    Outcome checkQuality(CallPath path, boolean enforcedOnly) {
        Descriptor asked = path.descriptor();
        if (!path.isSignalled() || (asked.clr() == 0 && asked.maxDelayMicros() == 0 && asked.maxPacketBytes() == 0)) {
            return Outcome.FITS;
        }
        double lossLeft = asked.clr() == 0 ? Double.POSITIVE_INFINITY : asked.clr() * ROUNDING;
        double secondsLeft =
                asked.maxDelayMicros() == 0 ? Double.POSITIVE_INFINITY : asked.maxDelayMicros() / 1e6 * ROUNDING;
        for (int hop = 0; hop < path.length(); hop++) {
            if (!isJudged(path, hop, enforcedOnly)) {
                continue;
            }
            Signalling link = load(path.link(hop)).signalling();
            if (link == null) {
                return blame(path, hop, Outcome.QOS_UNAVAILABLE);
            }
            if (link.check(asked) != Outcome.FITS) {
                return blame(path, hop, link.check(asked));
            }

            lossLeft -= link.clr();
            secondsLeft -= link.delaySeconds();
            if (lossLeft < 0 || secondsLeft < 0) {
                return blame(path, hop, Outcome.QOS_UNAVAILABLE);
            }
        }
        return Outcome.FITS;
    }

    /** Whether these links can keep a valid call's loss within what it asked for, if it did. */
    boolean keepsClr(CallPath path) {
        return counting && lossSlack(path) * ROUNDING >= 1;
    }

    /** How many times its target each signalled hop may lose of a valid call. */
    double lossSlack(CallPath path) {
        if (!path.isSignalled() || path.descriptor().clr() == 0) {
            return Double.POSITIVE_INFINITY;
        }
        double targets = 0;
        for (int hop = 0; hop < path.length(); hop++) {
            Signalling link = load(path.link(hop)).signalling();
            targets += path.trafficClass(hop) == CallPath.SIGNALLED && link != null
                    ? (link.promise() == Signalling.Promise.TO_NONE ? 1 : link.clr())
                    : 0;
        }
        return path.descriptor().clr() / targets;
    }

    private boolean isJudged(CallPath path, int hop, boolean enforcedOnly) {
        return path.trafficClass(hop) == CallPath.SIGNALLED
                && (!enforcedOnly || load(path.link(hop)).isEnforced());
    }

    private Outcome blame(CallPath path, int hop, Outcome refusal) {
        blamedLink = path.link(hop);
        return refusal;
    }

    /** Counts a valid path in place of a call's (+1), or the other way round (−1). */
    void swap(Call call, CallPath other, int direction) {
        count(call.path, call.displacedHops(), -direction);
        count(other, 0, direction);
    }

    /** Counts calls on a valid path in or out, but for the hops whose bit is set. */
    void count(CallPath path, int skippedHops, int change) {
        if (!counting) {
            return;
        }
        double lossSlack = lossSlack(path);
        if (path.length() == 1 && skippedHops == 0) {
            // Setting up the loop would take as long as the counting.
            load(path.link(0)).add(path, 0, lossSlack, change);
            return;
        }
        for (int hop = 0; hop < path.length(); hop++) {
            if ((skippedHops >> hop & 1) == 0) {
                load(path.link(hop)).add(path, hop, lossSlack, change);
            }
        }
    }

    private Outcome validate(LinkLoad link, CallPath path, int hop) {
        int classId = path.trafficClass(hop);
        if (classId == CallPath.SIGNALLED) {
            return link.signalling() != null || !Policing.reserves(path.descriptor())
                    ? Outcome.FITS
                    : Outcome.QOS_UNAVAILABLE;
        }
        if (link.indexOf(classId) != LinkLoad.NOT_CARRIED) {
            return Outcome.FITS;
        }
        return classId < classInForce.length && classInForce[classId]
                ? Outcome.CLASS_NOT_CARRIED
                : Outcome.UNKNOWN_CLASS;
    }
}
