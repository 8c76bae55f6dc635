package dev.headroom.controller.engine;

import dev.headroom.protocol.Reason;

/** Hears of what an engine does that no command has named. No method may give the engine a command. */
public interface EngineListener {
    /**
     * A call ends without its owner's asking, or has been told to. The call is valid only until this returns.
     *
     * @param link where it was pre-empted or shed; else {@code Outcome.NO_LINK}
     * @param stays whether it stays up until its {@link Call#graceUntil}. It is then reported again at its end.
     */
    void onEnding(Call call, Reason reason, int link, boolean stays);

    /** What {@link Rates#setting} gives for this link has changed. */
    default void onSetting(int link) {}
}
