package dev.headroom.controller.service;

import dev.headroom.controller.change.Change;
import dev.headroom.controller.change.ChangeWriter;
import dev.headroom.controller.change.Owner;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.wire.Frames;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntPredicate;
import org.agrona.collections.Int2ObjectHashMap;
import org.jspecify.annotations.Nullable;

/** The owners that the service knows. On the wire each has an id, which no other gets until the ids have come round. */
final class Owners {

    private static final int MOST_LOSSES = 0xFFFE;

    private final @Nullable Owner[] byNumber = new Owner[Limits.MAX_OWNERS];
    private final Map<String, Owner> byName = new HashMap<>();
    private final Int2ObjectHashMap<Owner> byId = new Int2ObjectHashMap<>();
    private long nextSerial;
    private int losses;

    static int idOf(Owner owner) {
        return (int) (owner.serial() % Frames.OWNER_IDS);
    }

    Owner get(int number) {
        return Objects.requireNonNull(byNumber[number]);
    }

    boolean has(int number) {
        return byNumber[number] != null;
    }

    @Nullable
    Owner named(String name) {
        return byName.get(name);
    }

    @Nullable
    Owner withId(int id) {
        return byId.get(id);
    }

    int count() {
        return byName.size();
    }

    long nextSerial() {
        return nextSerial;
    }

    /** The ids below this have been given out. */
    int idsUsed() {
        return (int) Math.min(Frames.OWNER_IDS, nextSerial);
    }

    /** In place of any that had its number. */
    void put(Owner owner) {
        Owner old = byNumber[owner.number()];
        if (old != null) {
            byName.remove(old.name(), old);
            byId.remove(idOf(old), old);
        }
        byNumber[owner.number()] = owner;
        byName.put(owner.name(), owner);
        byId.put(idOf(owner), owner);
        nextSerial = Math.max(nextSerial, owner.serial() + 1);
    }

    /** An owner to {@link #put}, with a free number or that of the oldest one that is idle. Null if there is neither. */
    @Nullable
    Owner newcomer(String name, IntPredicate isIdle) {
        int number = -1;
        long oldest = Long.MAX_VALUE;
        for (int each = 0; each < byNumber.length && oldest >= 0; each++) {
            long serial = has(each) ? get(each).serial() : -1;
            if (serial < oldest && isIdle.test(each)) {
                number = each;
                oldest = serial;
            }
        }
        long serial = nextSerial;
        while (byId.containsKey((int) (serial % Frames.OWNER_IDS))) {
            serial++;
        }
        Owner owner = Owner.named(number, serial, name);
        // After a loss, a newcomer may be an owner whose record was lost.
        return number < 0 ? null : losses > 0 ? owner.afterLoss(0) : owner;
    }

    void setLosses(int count) {
        losses = count;
    }

    /** Changes may have been lost, so every owner must resync. */
    void noteLoss() {
        losses = Math.min(MOST_LOSSES, losses + 1);
        List.copyOf(byName.values()).forEach(owner -> put(owner.afterLoss(0)));
    }

    void restate(ChangeWriter out) {
        for (Owner owner : byNumber) {
            if (owner != null) {
                out.owner(owner);
            }
        }
        if (losses > 0) {
            out.mark(Change.Kind.LOSS, losses);
        }
    }
}
