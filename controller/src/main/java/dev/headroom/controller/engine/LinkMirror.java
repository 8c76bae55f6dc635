package dev.headroom.controller.engine;

import dev.headroom.protocol.Directory;
import dev.headroom.protocol.table.Tables;
import org.jspecify.annotations.Nullable;

/** A copy of the counts on an engine's links, so that another thread can work out their room. */
public final class LinkMirror {
    private final Links copies;

    /** For an engine that has these tables in force, and this directory. */
    public LinkMirror(Tables tables, Directory directory) {
        copies = new Links(tables, directory);
    }

    /** Call it on the engine's thread. */
    public void copy(Engine engine, int link) {
        LinkLoad original = engine.links().find(link);
        if (original != null) {
            if (copies.load(link).capacityBps() != original.capacityBps()) {
                copies.replace(link, copies.load(link).emptyUnder(original.table()));
            }
            copies.load(link).mirror(original);
        }
    }

    /** The link as it was copied; null if it is not in force. */
    public @Nullable LinkView link(int link) {
        return copies.find(link);
    }
}
