package dev.headroom.controller.metrics;

import dev.headroom.controller.engine.LinkMirror;
import dev.headroom.controller.engine.LinkView;
import dev.headroom.controller.service.LinkCondition;
import dev.headroom.controller.service.Service;
import dev.headroom.protocol.Limits;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A copy of a controller's links. The decision thread only copies counts into it, a few links at a time. */
@SuppressWarnings("ReferenceEquality") // Each reload makes a new set of tables, and comparing contents would be slow.
final class LinkCopies {
    private static final int LINKS_PER_LOOK = 32;

    private final MetricsSource controller;
    private final @Nullable LinkCondition[] conditions = new LinkCondition[Limits.MAX_KNOWN_NAMES];
    private Counters.@Nullable InForce mirrored;
    private @Nullable LinkMirror mirror;

    LinkCopies(MetricsSource controller) {
        this.controller = controller;
    }

    /**
     * Brings the copy up to date, and returns the tables that it goes by. It starts over if a reload comes between two
     * looks. If the decision thread has stalled, it is left with no link.
     */
    Counters.InForce refresh() {
        Counters counters = controller.counters();
        while (controller.look(counters::publish)) {
            Counters.InForce inForce = counters.inForce();
            LinkMirror into = mirror != null && inForce == mirrored
                    ? mirror
                    : new LinkMirror(inForce.tables().tables(), inForce.directory());
            mirror = into;
            mirrored = inForce;
            for (int link = 0; link < inForce.directory().links().size(); link += LINKS_PER_LOOK) {
                int first = link;
                if (!controller.look(service -> copy(service, inForce, first, into))) {
                    mirror = null;
                    return inForce;
                }
            }
            if (counters.inForce() == inForce) {
                return inForce;
            }
        }
        mirror = null;
        return counters.inForce();
    }

    /** Null for a link that is not in force. */
    @Nullable
    LinkView link(int link) {
        return mirror == null ? null : mirror.link(link);
    }

    /** For a link that has a view. */
    LinkCondition condition(int link) {
        return Objects.requireNonNull(conditions[link]);
    }

    private void copy(Service service, Counters.InForce inForce, int first, LinkMirror into) {
        controller.counters().publish(service);
        int end = Math.min(first + LINKS_PER_LOOK, inForce.directory().links().size());
        for (int link = first; link < end && service.tables() == inForce.tables(); link++) {
            into.copy(service.engine(), link);
            conditions[link] = service.condition(link);
        }
    }
}
