package dev.headroom.controller.change;

import org.agrona.DirectBuffer;

/** Takes encoded records. */
@FunctionalInterface
public interface ChangeSink {
    /** The record starts the buffer, and is valid only until this returns. */
    void onChange(DirectBuffer record, int length);
}
