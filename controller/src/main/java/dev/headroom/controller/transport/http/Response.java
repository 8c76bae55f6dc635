package dev.headroom.controller.transport.http;

import java.util.HashMap;
import java.util.Map;

/** The answer to a request. With the header {@code connection: close}, it is the connection's last. */
public record Response(int status, String type, byte[] body, Map<String, String> headers) {
    public Response(int status, String type, byte[] body) {
        this(status, type, body, Map.of());
    }

    public Response with(String header, String value) {
        Map<String, String> more = new HashMap<>(headers);
        more.put(header, value);
        return new Response(status, type, body, more);
    }

    public Response last() {
        return with("connection", "close");
    }
}
