package dev.headroom.controller.engine;

import dev.headroom.protocol.CallPath;

/** A live call, as read from the engine. One instance is reused, so copy what must last. */
public final class Call {
    final CallPath path = new CallPath();

    /** Its place in the call table. */
    int entry;

    int owner;
    long id;
    byte[] text = CallTexts.NONE;

    /** See {@link PackedTerms}. */
    long terms;

    /** Of its hold, its lease or its grace; else 0. */
    long deadline;

    public int owner() {
        return owner;
    }

    public long id() {
        return id;
    }

    /** What names it in place of its id; else empty. */
    public String text() {
        return CallTexts.decode(text);
    }

    /** With the terms that the call has. */
    public CallPath path() {
        PackedTerms.unpack(terms, path.terms());
        return path;
    }

    /** {@link Engine#NEVER} unless it is held. */
    public long heldUntil() {
        return (terms & PackedTerms.LEASE_RUNS) == 0 && displacedHops() == 0 ? deadline : Engine.NEVER;
    }

    /** {@link Engine#NEVER} unless it has been displaced. */
    public long graceUntil() {
        return displacedHops() == 0 ? Engine.NEVER : deadline;
    }

    /** A bit for each hop on which it has been displaced, and no longer counts. */
    public int displacedHops() {
        return PackedTerms.displacedHops(terms);
    }

    int holdingPriority() {
        return PackedTerms.holding(terms);
    }
}
