package dev.headroom.harness.soak;

import java.io.IOException;
import java.util.OptionalLong;
import java.util.concurrent.TimeUnit;

/** Holds the clients' answers and connections against what one fault allows, and times the answers. For any thread. */
final class AnswerWatch {
    static final int NO_MEMBER = -1;

    /** A little under the 3 s for which a client waits at a silent member. A member itself gives up after 5 s. */
    static final long PATIENCE_NANOS = TimeUnit.MILLISECONDS.toNanos(2_900);

    private int cutOff = NO_MEMBER;
    private int ending = NO_MEMBER;
    private OptionalLong struckNanos = OptionalLong.empty();
    private OptionalLong nextAnswerNanos = OptionalLong.empty();
    private long lastAnswerNanos;
    private long longestSilenceNanos;
    private int timeOuts;

    /** This member is about to end. The clients of all others must keep their connections. */
    synchronized void onEnding(int member) {
        ending = member;
    }

    /** The fault is in force from now on. */
    synchronized void onStruck(long nowNanos) {
        struckNanos = OptionalLong.of(nowNanos);
        lastAnswerNanos = nowNanos;
    }

    synchronized void onCut(int member, long nowNanos) {
        onStruck(nowNanos);
        cutOff = member;
    }

    /** Call it before the cut is healed. */
    synchronized void onHealing() {
        cutOff = NO_MEMBER;
    }

    /** {@code member} gave the answer; it is {@link #NO_MEMBER} if the client has moved on. */
    synchronized void onAnswer(int member, long sentNanos, long nowNanos) throws IOException {
        if (struckNanos.isEmpty()) {
            return;
        }
        if (nowNanos - lastAnswerNanos > 0) {
            longestSilenceNanos = Math.max(longestSilenceNanos, nowNanos - lastAnswerNanos);
            lastAnswerNanos = nowNanos;
        }
        if (sentNanos - struckNanos.getAsLong() > 0) {
            if (member != NO_MEMBER && member == cutOff) {
                throw new IOException("member " + member + " answered a request that was sent after it was cut off");
            }
            nextAnswerNanos = nextAnswerNanos.isPresent() ? nextAnswerNanos : OptionalLong.of(nowNanos);
        }
    }

    /** A client of {@code member} has a new connection, after this long without an answer. */
    synchronized void onReconnect(int member, long waitedNanos) throws IOException {
        if (ending == NO_MEMBER || member == NO_MEMBER || member == ending) {
            return;
        }
        if (waitedNanos < PATIENCE_NANOS) {
            throw new IOException("a client of member " + member + " lost its connection, though only member " + ending
                    + " had ended and nothing had timed out");
        }
        timeOuts++;
    }

    /** When the first request that was sent after the fault was answered. */
    synchronized OptionalLong nextAnswerNanos() {
        return nextAnswerNanos;
    }

    /** The longest time since the fault in which no client had an answer. */
    synchronized long longestSilenceNanos() {
        return longestSilenceNanos;
    }

    /** How often a client of a surviving member waited so long that it or its member gave the connection up. */
    synchronized int timeOuts() {
        return timeOuts;
    }
}
