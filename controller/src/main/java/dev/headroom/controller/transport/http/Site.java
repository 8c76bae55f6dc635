package dev.headroom.controller.transport.http;

/** What a server offers. Each connection calls it on a thread of its own, so it may block. */
public interface Site {
    int USUAL_BODY_BYTES = 16 * 1024;

    Response answer(Request request);

    /** How this site says that a request is turned down. */
    Response refusal(int status, String message);

    default int mostBodyBytes(String path) {
        return USUAL_BODY_BYTES;
    }
}
