package dev.headroom.controller.transport.http;

import java.io.InputStream;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A whole request.
 *
 * @param method GET also for a HEAD
 * @param body to be read before the answer is returned
 * @param certifiedName the name in the client's certificate, empty if that has none; null without TLS
 */
public record Request(
        String method,
        String path,
        Map<String, List<String>> query,
        InputStream body,
        @Nullable String certifiedName) {}
