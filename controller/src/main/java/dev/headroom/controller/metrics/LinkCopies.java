package dev.headroom.controller.metrics;

import dev.headroom.controller.engine.LinkMirror;
import dev.headroom.controller.engine.LinkView;
import dev.headroom.controller.service.LinkCondition;
import dev.headroom.controller.service.Service;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads a controller's links, for one thread. The decision thread only copies counts, a few links at a time. */
@SuppressWarnings("ReferenceEquality") // Each reload makes a new set of tables, and comparing contents would be slow.
final class LinkCopies {
    /** The links in force, or none if the decision thread has stalled, and the tables that they go by. */
    record Readings(Counters.InForce inForce, List<LinkReading> links) {}

    private record Copy(Counters.InForce inForce, LinkMirror mirror, LinkCondition[] conditions) {}

    private final MetricsSource controller;
    private final Counters counters;
    private @Nullable Copy kept;

    LinkCopies(MetricsSource controller) {
        this.controller = controller;
        counters = controller.counters();
    }

    /** Starts over if a reload comes between two looks. */
    Readings read() {
        while (controller.look(counters::publish)) {
            Counters.InForce inForce = counters.inForce();
            Copy copy = kept != null && kept.inForce == inForce
                    ? kept
                    : new Copy(inForce, new LinkMirror(), new LinkCondition[LinkMirror.BATCH]);
            // A look that is given up may still be under way, so its copy is not used again.
            kept = null;
            List<LinkReading> links = new ArrayList<>();
            int first = 0;
            while (first < inForce.directory().links().size() && readBatch(copy, first, links)) {
                first += LinkMirror.BATCH;
            }
            if (first >= inForce.directory().links().size()) {
                copy.mirror.forgetUnused();
                kept = copy;
                return new Readings(inForce, links);
            }
        }
        return new Readings(counters.inForce(), List.of());
    }

    /** Returns false after a stall or a reload. */
    private boolean readBatch(Copy copy, int first, List<LinkReading> into) {
        do {
            if (!controller.look(service -> fill(copy, first, service)) || counters.inForce() != copy.inForce) {
                return false;
            }
        } while (copy.mirror.makeMissing());
        for (int place = 0; place < LinkMirror.BATCH; place++) {
            LinkView view = copy.mirror.link(place);
            if (view != null) {
                into.add(LinkReading.of(first + place, view, copy.conditions[place], copy.inForce.directory()));
            }
        }
        return true;
    }

    private void fill(Copy copy, int first, Service service) {
        counters.publish(service);
        if (counters.inForce() == copy.inForce) {
            copy.mirror.copy(service.engine(), first);
            int end = Math.min(
                    first + LinkMirror.BATCH, copy.inForce.directory().links().size());
            for (int link = first; link < end; link++) {
                copy.conditions[link - first] = service.condition(link);
            }
        }
    }
}
