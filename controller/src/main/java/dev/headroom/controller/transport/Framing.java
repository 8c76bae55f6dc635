package dev.headroom.controller.transport;

import dev.headroom.protocol.wire.Frames;
import org.agrona.DirectBuffer;

/** Cuts a stream of bytes into frames. */
public final class Framing {
    private Framing() {}

    /** The length of the frame that starts here, or 0 until it is whole. An impossible one ends after its length field. */
    public static int next(DirectBuffer bytes, int from, int end) {
        if (end - from < Integer.BYTES) {
            return 0;
        }
        int length = Frames.length(bytes, from);
        return !Frames.isValidLength(length) ? Integer.BYTES : length <= end - from ? length : 0;
    }
}
