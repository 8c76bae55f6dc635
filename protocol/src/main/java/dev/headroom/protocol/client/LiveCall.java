package dev.headroom.protocol.client;

/**
 * A call that has a reservation.
 *
 * @param owner its owner's name; empty in a client's list of its own calls
 * @param id the id that its owner gave it
 * @param spec its links and traffic
 * @param holdMillis the time until it expires unless confirmed; 0 if it is not held
 */
public record LiveCall(String owner, long id, CallSpec spec, long holdMillis) {}
