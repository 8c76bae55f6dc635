package dev.headroom.controller.change;

import dev.headroom.protocol.Reason;

/** What an owner is told of a call that has ended without its asking, or must. Mutable, so that one serves them all. */
public final class Notice {
    private int owner;
    private long number;
    private long callId;
    private Reason reason = Reason.EXPIRED;
    private int link;
    private long graceUntil;
    private String callText = "";

    /** Returns this notice, which is of a call that has no text. */
    public Notice set(int ownerNumber, long serial, long call, Reason why, int where, long until) {
        owner = ownerNumber;
        number = serial;
        callId = call;
        reason = why;
        link = where;
        graceUntil = until;
        callText = "";
        return this;
    }

    public int owner() {
        return owner;
    }

    /** Counts the owner's notices from 1; 0 if a record has no notice. */
    public long number() {
        return number;
    }

    public long callId() {
        return callId;
    }

    /** Empty for a call that has a number. */
    public String callText() {
        return callText;
    }

    /** Returns this notice. */
    public Notice callText(String text) {
        callText = text;
        return this;
    }

    public Reason reason() {
        return reason;
    }

    /** Where the call was pre-empted or shed; else {@code Outcome.NO_LINK}. */
    public int link() {
        return link;
    }

    /** In service time; 0 for a call that has ended. */
    public long graceUntil() {
        return graceUntil;
    }
}
