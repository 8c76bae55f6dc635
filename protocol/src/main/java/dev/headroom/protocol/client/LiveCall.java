package dev.headroom.protocol.client;

import dev.headroom.protocol.CallId;

/**
 * A call that has a reservation.
 *
 * @param owner its owner's name; empty in a client's list of its own calls
 * @param id the id that its owner gave it
 * @param spec its links, traffic, priority and lease; the priority is null if it is the plain 7/0
 * @param holdMillis the time until it expires unless confirmed; 0 if it is not held
 * @param graceMillis the time until it ends because it was displaced; else 0
 * @param text empty for a call that has a number
 */
public record LiveCall(String owner, long id, CallSpec spec, long holdMillis, long graceMillis, String text) {
    /** One that has a number, and is not displaced. */
    public LiveCall(String owner, long id, CallSpec spec, long holdMillis) {
        this(owner, id, spec, holdMillis, 0, "");
    }

    /** Its number or its text. */
    public CallId callId() {
        return new CallId(id, text);
    }
}
