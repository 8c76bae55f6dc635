package dev.headroom.controller.engine;

import dev.headroom.protocol.table.LinkTable;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A copy of the counts on a batch of an engine's links, so that another thread can work out their room. A link's copy is as
 * large as the link, so the next batch uses it again for a link with the same table. The two threads take turns with a mirror,
 * and it serves one set of tables.
 */
public final class LinkMirror {
    public static final int BATCH = 32;

    /** For each table, a copy for each place in a batch where a link has had that table. */
    private final IdentityHashMap<LinkTable, @Nullable LinkLoad[]> copies = new IdentityHashMap<>();

    private final Set<LinkTable> used = Collections.newSetFromMap(new IdentityHashMap<>());
    private final @Nullable LinkLoad[] originals = new LinkLoad[BATCH];

    /** Call it on the engine's thread, and then {@link #makeMissing} on the other. */
    public void copy(Engine engine, int firstLink) {
        for (int place = 0; place < BATCH; place++) {
            LinkLoad original = engine.links().find(firstLink + place);
            originals[place] = original;
            LinkLoad copy = copyAt(place);
            if (original != null && copy != null) {
                copy.mirror(original);
            }
        }
    }

    /** Makes the copies that the batch lacked, so that the engine's thread need not. If there were any, copy it again. */
    public boolean makeMissing() {
        boolean made = false;
        for (int place = 0; place < BATCH; place++) {
            LinkLoad original = originals[place];
            if (original != null) {
                used.add(original.table());
                if (copyAt(place) == null) {
                    copies.computeIfAbsent(original.table(), table -> new LinkLoad[BATCH])[place] =
                            original.emptyUnder(original.table());
                    made = true;
                }
            }
        }
        return made;
    }

    /** The link at this place in the batch, as it was copied; null if it is not in force. */
    public @Nullable LinkView link(int place) {
        return copyAt(place);
    }

    /** Call it after the last batch. Each change of a link's rate leaves a table behind. */
    public void forgetUnused() {
        copies.keySet().retainAll(used);
        used.clear();
    }

    private @Nullable LinkLoad copyAt(int place) {
        LinkLoad original = originals[place];
        @Nullable LinkLoad[] ofTable = original == null ? null : copies.get(original.table());
        return ofTable == null ? null : ofTable[place];
    }
}
