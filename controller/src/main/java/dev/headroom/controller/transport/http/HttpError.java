package dev.headroom.controller.transport.http;

/** A request is turned down, with this status. The message names the cure. */
public final class HttpError extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private final int status;

    public HttpError(int status, String message) {
        super(message, null, false, false);
        this.status = status;
    }

    public Response on(Site site) {
        return site.refusal(status, String.valueOf(getMessage()));
    }
}
