package dev.headroom.harness.verify;

import dev.headroom.protocol.table.Tables;
import java.util.OptionalInt;

/** Asks the real engine how many calls a link takes. */
public final class CallLimit {
    private CallLimit() {}

    /** How many more calls of a class fit beside a mix, or nothing if the mix itself does not. */
    public static OptionalInt beside(Tables tables, String linkName, int[] mix, int slot) {
        int room = new BoundaryMixes(tables, linkName).room(mix, slot);
        return room < 0 ? OptionalInt.empty() : OptionalInt.of(room);
    }
}
