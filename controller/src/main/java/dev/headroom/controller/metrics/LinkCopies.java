package dev.headroom.controller.metrics;

import dev.headroom.controller.engine.Engine;
import dev.headroom.controller.engine.LinkMirror;
import dev.headroom.controller.engine.LinkView;
import dev.headroom.protocol.Limits;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A copy of a controller's links. The decision thread only copies counts into it, a few links at a time. */
@SuppressWarnings("ReferenceEquality") // Each reload makes a new set of tables, and comparing contents would be slow.
final class LinkCopies {
    private static final int LINKS_PER_LOOK = 32;

    private final MetricsSource controller;
    private final boolean[] draining = new boolean[Limits.MAX_KNOWN_NAMES];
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
        while (true) {
            Optional<Boolean> current = controller.look(service -> {
                counters.publish(service, controller.connections().getAsInt());
                return true;
            });
            Counters.InForce inForce = counters.inForce();
            if (current.isPresent() && inForce != mirrored) {
                mirror = new LinkMirror(inForce.tables().tables(), inForce.directory());
                mirrored = inForce;
            }
            LinkMirror into = mirror;
            for (int link = 0;
                    into != null
                            && current.orElse(false)
                            && link < inForce.directory().links().size();
                    link += LINKS_PER_LOOK) {
                int first = link;
                current = controller.look(
                        service -> service.tables() == inForce.tables() && copy(service.engine(), first, into));
            }
            if (current.isEmpty()) {
                mirror = null;
                mirrored = null;
            }
            if (current.orElse(true)) {
                return inForce;
            }
        }
    }

    /** Null for a link that is not in force. */
    @Nullable
    LinkView link(int link) {
        return mirror == null ? null : mirror.link(link);
    }

    boolean isDraining(int link) {
        return draining[link];
    }

    private boolean copy(Engine engine, int first, LinkMirror into) {
        int end = Math.min(first + LINKS_PER_LOOK, engine.directory().links().size());
        for (int link = first; link < end; link++) {
            into.copy(engine, link);
            draining[link] = engine.isDraining(link);
        }
        return true;
    }
}
