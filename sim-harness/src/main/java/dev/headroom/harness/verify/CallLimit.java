package dev.headroom.harness.verify;

import dev.headroom.controller.engine.LinkProbe;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.table.Tables;
import java.util.List;
import java.util.OptionalInt;

/** Asks the real engine how many calls a link takes. */
public final class CallLimit {
    private CallLimit() {}

    /** The classes that a link carries, in order. */
    public static List<Offer> classes(Tables tables, String linkName) {
        return tables.tableOf(tables.directory().linkId(linkName)).classIds().stream()
                .map(classId -> new Offer(tables.classes().get(classId).name(), null))
                .toList();
    }

    /** How many more calls of a class fit beside a mix of the link's classes, or nothing if the mix itself does not. */
    public static OptionalInt beside(Tables tables, String linkName, int[] mix, int classIndex) {
        return beside(tables, linkName, classes(tables, linkName), mix, classIndex);
    }

    /** The same for a mix of any offers. */
    public static OptionalInt beside(Tables tables, String linkName, List<Offer> offers, int[] mix, int offerIndex) {
        int room = new BoundaryMixes(tables, linkName, offers).room(mix, offerIndex);
        return room < 0 ? OptionalInt.empty() : OptionalInt.of(room);
    }

    /** Why the link takes no such call, however idle it is; else {@link Outcome#FITS}. */
    public static Outcome check(Tables tables, String linkName, Offer offer) {
        return new LinkProbe(tables, List.of(offer.path(tables, linkName))).check(0);
    }
}
