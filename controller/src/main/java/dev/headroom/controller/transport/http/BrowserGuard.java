package dev.headroom.controller.transport.http;

import dev.headroom.controller.transport.tcp.ServerCredentials;
import dev.headroom.protocol.UserText;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaderValues;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.util.NetUtil;
import java.net.InetAddress;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Refuses what a foreign web page can make an operator's browser send, which reaches loopback and has the operator's certificate. */
final class BrowserGuard {
    private static final Pattern HOST = Pattern.compile("(?:\\[([0-9a-f:.]+)]|([^:\\[\\]]+))(?::\\d{1,5})?");

    private BrowserGuard() {}

    /** {@code tls} is null for plain HTTP. */
    static void check(HttpRequest request, String path, @Nullable ServerCredentials tls) {
        HttpHeaders headers = request.headers();
        String host = host(request);
        if (host != null && !isOwn(host.toLowerCase(Locale.ROOT), tls)) {
            throw new HttpError(
                    403,
                    "the Host " + UserText.quote(host) + " is not this controller; use "
                            + (tls == null ? "127.0.0.1 or localhost" : "a name that its certificate has"));
        }
        for (String origin : headers.getAll(HttpHeaderNames.ORIGIN)) {
            if (!origin.equalsIgnoreCase((tls == null ? "http://" : "https://") + host)) {
                throw new HttpError(
                        403,
                        "the Origin " + UserText.quote(origin)
                                + " is another site, whose pages may not use this controller; send no Origin");
            }
        }
        // A foreign page's GET has no Origin. It may only link to the live page.
        String site = headers.get("sec-fetch-site", "none");
        if (!site.equals("none") && !site.equals("same-origin") && !path.equals("/")) {
            throw new HttpError(
                    403, "Sec-Fetch-Site shows that another site's page has sent this; type the address instead");
        }
        CharSequence type = Objects.requireNonNullElse(HttpUtil.getMimeType(request), "");
        if (request.method().equals(HttpMethod.POST)
                && !HttpHeaderValues.APPLICATION_JSON.contentEqualsIgnoreCase(
                        type.toString().strip())) {
            throw new HttpError(
                    415, "send the header Content-Type: application/json, got " + UserText.quote(type.toString()));
        }
    }

    /** HTTP/1.0, which no browser speaks, needs none. */
    private static @Nullable String host(HttpRequest request) {
        List<String> hosts = request.headers().getAll(HttpHeaderNames.HOST);
        if (hosts.isEmpty() && request.protocolVersion().equals(HttpVersion.HTTP_1_0)) {
            return null;
        }
        if (hosts.size() != 1) {
            throw new HttpError(400, "send one Host header, got " + hosts.size());
        }
        return hosts.get(0);
    }

    /** Any port will do, as a tunnel changes it. No name is looked up: a page's own name can be made to lead here. */
    private static boolean isOwn(String host, @Nullable ServerCredentials tls) {
        Matcher parts = HOST.matcher(host);
        if (!parts.matches()) {
            return false;
        }
        String name = Objects.requireNonNullElse(parts.group(1), parts.group(2));
        InetAddress literal = NetUtil.createInetAddressFromIpAddressString(name);
        return (literal == null ? name.equals("localhost") : literal.isLoopbackAddress())
                || (tls != null && tls.namesHost(literal == null ? name : literal.getHostAddress()));
    }
}
