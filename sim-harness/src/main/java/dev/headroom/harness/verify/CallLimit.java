package dev.headroom.harness.verify;

import dev.headroom.controller.engine.Engine;
import dev.headroom.protocol.table.Tables;
import java.util.List;
import java.util.OptionalInt;

/** Asks the real engine how many calls a link takes. */
public final class CallLimit {
    private CallLimit() {}

    /** How many more calls of a class fit beside a mix, or nothing if the mix itself does not. */
    public static OptionalInt beside(Tables tables, String linkName, int[] mix, int slot) {
        int link = tables.directory().linkId(linkName);
        List<Integer> classIds = tables.tableOf(link).classIds();
        Engine engine = new Engine(tables, 1);
        int[] callsByClass = new int[tables.classes().size()];
        for (int each = 0; each < mix.length; each++) {
            callsByClass[classIds.get(each)] = mix[each];
        }
        int room = engine.roomBeside(link, classIds.get(slot), callsByClass);
        return room < 0 ? OptionalInt.empty() : OptionalInt.of(room);
    }
}
