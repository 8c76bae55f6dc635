package dev.headroom.controller.metrics;

import dev.headroom.controller.engine.Engine;
import dev.headroom.controller.engine.LinkMirror;
import dev.headroom.controller.engine.LinkView;
import dev.headroom.controller.ledger.Ledger;
import dev.headroom.controller.ledger.TableSet;
import dev.headroom.protocol.Directory;
import dev.headroom.protocol.Limits;
import java.io.IOException;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A copy of a controller's state. The decision thread only copies counts into it, a few links at a time. */
@SuppressWarnings("ReferenceEquality") // Each reload makes a new set of tables, and comparing contents would be slow.
final class Reading {
    private static final int LINKS_PER_LOOK = 32;

    /** What is not about one link. */
    record Totals(
            TableSet tables,
            Directory directory,
            int calls,
            int heldCalls,
            int maxCalls,
            int connections,
            boolean diskFull) {}

    private final Watched controller;
    private final Counters counters = new Counters();
    private final boolean[] draining = new boolean[Limits.MAX_KNOWN_NAMES];
    private @Nullable TableSet mirrored;
    private @Nullable LinkMirror mirror;

    Reading(Watched controller) {
        this.controller = controller;
    }

    /** Brings everything here up to date. It starts over if a reload comes between two looks. */
    Totals refresh() throws IOException {
        while (true) {
            Totals totals = controller.look(this::copyTotals);
            if (totals.tables != mirrored) {
                mirror = new LinkMirror(totals.tables.tables(), totals.directory);
                mirrored = totals.tables;
            }
            LinkMirror into = Objects.requireNonNull(mirror);
            boolean current = true;
            for (int link = 0; current && link < totals.directory.links().size(); link += LINKS_PER_LOOK) {
                int first = link;
                current = controller.look(() -> copyLinks(first, totals.tables, into));
            }
            if (current) {
                return totals;
            }
        }
    }

    Counters counters() {
        return counters;
    }

    /** Null for a link that is not in force. */
    @Nullable
    LinkView link(int link) {
        return mirror == null ? null : mirror.link(link);
    }

    boolean isDraining(int link) {
        return draining[link];
    }

    private Totals copyTotals() {
        Ledger ledger = controller.ledger();
        Engine engine = ledger.engine();
        controller.counters().copy(counters, engine.directory().links().size());
        return new Totals(
                ledger.tables(),
                engine.directory(),
                engine.liveCalls(),
                engine.heldCalls(),
                engine.maxCalls(),
                controller.connections().getAsInt(),
                ledger.isDiskFull());
    }

    /** False if other tables are in force by now. */
    private boolean copyLinks(int first, TableSet tables, LinkMirror into) {
        if (controller.ledger().tables() != tables) {
            return false;
        }
        Engine engine = controller.ledger().engine();
        int end = Math.min(first + LINKS_PER_LOOK, engine.directory().links().size());
        for (int link = first; link < end; link++) {
            into.copy(engine, link);
            draining[link] = engine.isDraining(link);
        }
        return true;
    }
}
