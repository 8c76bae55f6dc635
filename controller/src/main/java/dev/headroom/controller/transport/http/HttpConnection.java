package dev.headroom.controller.transport.http;

import dev.headroom.controller.log.OperatorLog;
import dev.headroom.controller.transport.tcp.ServerCredentials;
import dev.headroom.controller.transport.tcp.SocketServer;
import dev.headroom.protocol.UserText;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufInputStream;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.FixedRecvByteBufAllocator;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import io.netty.channel.socket.SocketChannel;
import io.netty.handler.codec.TooLongFrameException;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaderValues;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpRequestDecoder;
import io.netty.handler.codec.http.HttpResponseEncoder;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.handler.codec.http.QueryStringDecoder;
import io.netty.handler.ssl.SslHandler;
import io.netty.handler.ssl.SslHandshakeCompletionEvent;
import io.netty.util.NetUtil;
import io.netty.util.ReferenceCountUtil;
import io.netty.util.concurrent.Future;
import java.net.InetSocketAddress;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** One client's requests, answered one at a time. While a response is unsent, nothing more is read. */
@SuppressWarnings("FutureReturnValueIgnored") // A failed write closes its channel, and a failed close has no cure.
final class HttpConnection extends ChannelInboundHandlerAdapter {
    private static final int READ_BYTES = 4096;
    private static final int LOOKS_PER_PATIENCE = 10;
    private static final Pattern ABSOLUTE_TARGET = Pattern.compile("(?i)https?://([\\w.:\\[\\]-]+)");

    /** What the client is waited for, and for how many patiences. */
    private enum Wait {
        REST_OF_REQUEST(1),
        READING(3),
        NEXT_REQUEST(6),
        HANG_UP(1);

        final int patiences;

        Wait(int patiences) {
            this.patiences = patiences;
        }
    }

    private record Head(HttpRequest request, String path, Map<String, List<String>> query) {}

    private final SocketChannel channel;
    private final HttpAccess access;
    private final Site site;
    private final Semaphore largeBodies;
    private final OperatorLog log;
    private final String peer;
    private final Deque<HttpObject> received = new ArrayDeque<>();
    private @Nullable SslHandler tls;
    private @Nullable ServerCredentials judgedBy;
    private @Nullable String certifiedName;
    private @Nullable Head head;
    private ByteBuf body = Unpooled.EMPTY_BUFFER;

    /** This connection's share of {@link #largeBodies}. */
    private int heldBytes;

    private Wait wait = Wait.NEXT_REQUEST;
    private long waitingSince;
    private boolean inputEnded;
    private boolean serving;

    HttpConnection(SocketChannel channel, HttpAccess access, Site site, Semaphore largeBodies, OperatorLog log) {
        this.channel = channel;
        this.access = access;
        this.site = site;
        this.largeBodies = largeBodies;
        this.log = log;
        peer = peerOf(channel);
    }

    static String peerOf(Channel channel) {
        return channel.remoteAddress() instanceof InetSocketAddress remote ? NetUtil.toSocketAddressString(remote) : "";
    }

    static FullHttpResponse encode(Response response) {
        FullHttpResponse encoded = new DefaultFullHttpResponse(
                HttpVersion.HTTP_1_1,
                HttpResponseStatus.valueOf(response.status()),
                Unpooled.wrappedBuffer(response.body()));
        encoded.headers()
                .set(HttpHeaderNames.CONTENT_TYPE, response.type())
                .setInt(HttpHeaderNames.CONTENT_LENGTH, response.body().length)
                .set(HttpHeaderNames.CACHE_CONTROL, HttpHeaderValues.NO_STORE)
                .set("x-content-type-options", "nosniff");
        response.headers().forEach(encoded.headers()::set);
        return encoded;
    }

    void install() {
        channel.config().setAllowHalfClosure(true).setRecvByteBufAllocator(new FixedRecvByteBufAllocator(READ_BYTES));
        ServerCredentials credentials = access.tls().get();
        if (credentials != null) {
            tls = credentials.context().newHandler(channel.alloc());
            tls.setHandshakeTimeoutMillis(access.patience().toMillis());
            channel.pipeline().addLast(tls);
        }
        channel.pipeline().addLast(new Decoder(), new HttpResponseEncoder(), this);
    }

    @Override
    public void channelActive(ChannelHandlerContext context) {
        await(Wait.REST_OF_REQUEST);
        long nanos = access.patience().toNanos() / LOOKS_PER_PATIENCE;
        Future<?> looks = channel.eventLoop().scheduleWithFixedDelay(this::look, nanos, nanos, TimeUnit.NANOSECONDS);
        channel.closeFuture().addListener(closed -> looks.cancel(false));
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
        received.add((HttpObject) message);
        serve();
    }

    @Override
    public void userEventTriggered(ChannelHandlerContext context, Object event) {
        if (event instanceof ChannelInputShutdownEvent) {
            inputEnded = true;
            serve();
        } else if (event instanceof SslHandshakeCompletionEvent done && !done.isSuccess()) {
            log.report(peer, "a TLS handshake has failed: " + SocketServer.explain(done.cause()));
        }
    }

    @Override
    public void channelInactive(ChannelHandlerContext context) {
        received.forEach(ReferenceCountUtil::release);
        received.clear();
        await(Wait.HANG_UP);
        forgetRequest();
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
        channel.close();
    }

    private void serve() {
        if (serving) {
            return;
        }
        serving = true;
        while (wait != Wait.READING && !received.isEmpty()) {
            HttpObject part = received.remove();
            try {
                if (wait != Wait.HANG_UP) {
                    take(part);
                }
            } catch (HttpError refusal) {
                send(refusal.on(site).last(), part instanceof HttpRequest request && isHead(request));
            } finally {
                ReferenceCountUtil.release(part);
            }
        }
        serving = false;
        if (inputEnded && wait != Wait.READING) {
            channel.close();
        }
        channel.config().setAutoRead(wait != Wait.READING);
    }

    private void take(HttpObject part) {
        if (part.decoderResult().isFailure()) {
            throw new HttpError(
                    400,
                    part.decoderResult().cause() instanceof TooLongFrameException
                            ? "a request line may have 4 KiB, and the header 8 KiB; shorten them"
                            : "that is not HTTP/1.1 ("
                                    + UserText.quote(String.valueOf(
                                            part.decoderResult().cause().getMessage()))
                                    + "); check the port, that lines end in CR LF, and the body's length");
        }
        if (part instanceof HttpRequest request) {
            begin(request);
        }
        if (part instanceof HttpContent content && content.content().isReadable()) {
            int bytes = body.readableBytes() + content.content().readableBytes();
            checkSize(bytes);
            if (!hold(bytes)) {
                throw busy();
            }
            body = (body.isReadable() ? body : channel.alloc().directBuffer()).writeBytes(content.content());
        }
        if (part instanceof LastHttpContent) {
            answer(Objects.requireNonNull(head));
        }
    }

    private void begin(HttpRequest request) {
        if (wait == Wait.NEXT_REQUEST) {
            await(Wait.REST_OF_REQUEST);
        }
        head = headOf(request);
        ServerCredentials credentials = access.tls().get();
        checkTrust(credentials);
        if (access.guarded()) {
            BrowserGuard.check(request, head.path, credentials);
        }
        checkSize(HttpUtil.getContentLength(request, 0L));
        if (HttpUtil.is100ContinueExpected(request)) {
            channel.writeAndFlush(new DefaultFullHttpResponse(HttpVersion.HTTP_1_1, HttpResponseStatus.CONTINUE));
        }
    }

    private static Head headOf(HttpRequest request) {
        String target = request.uri();
        Matcher absolute = ABSOLUTE_TARGET.matcher(target);
        if (absolute.lookingAt()) {
            request.headers().set(HttpHeaderNames.HOST, absolute.group(1));
            target = target.substring(absolute.end());
        }
        try {
            if (target.chars().allMatch(letter -> letter < 0x80)) {
                QueryStringDecoder parts =
                        QueryStringDecoder.builder().semicolonIsNormalChar(true).build(target.isEmpty() ? "/" : target);
                return new Head(request, parts.path(), parts.parameters());
            }
        } catch (IllegalArgumentException e) {
            // It has the same cure.
        }
        throw new HttpError(
                400,
                "in " + UserText.quote(target) + ", write a % as %25, and each byte that is not ASCII in the same way");
    }

    private static boolean isHead(HttpRequest request) {
        return request.method().equals(HttpMethod.HEAD);
    }

    /** Judging is slow, so it is done again only when the credentials have been read again. */
    private void checkTrust(@Nullable ServerCredentials credentials) {
        if (tls != null && credentials != null && !credentials.equals(judgedBy)) {
            certifiedName = credentials.ownerOf(tls.engine().getSession()).orElse(null);
            if (certifiedName == null) {
                log.report(peer, "dropped an HTTP client: its certificate is no longer trusted");
                throw new HttpError(403, "this client's certificate is no longer trusted; get a new one");
            }
            judgedBy = credentials;
        }
    }

    private void checkSize(long bytes) {
        int most = site.mostBodyBytes(Objects.requireNonNull(head).path);
        if (bytes > most) {
            throw new HttpError(413, "the body may have " + most + " bytes here, got " + bytes + " or more; send less");
        }
    }

    private void answer(Head whole) {
        boolean onlyHeader = isHead(whole.request);
        Response response;
        try {
            response = site.answer(new Request(
                    onlyHeader ? "GET" : whole.request.method().name(),
                    whole.path,
                    whole.query,
                    new ByteBufInputStream(body),
                    certifiedName));
        } catch (HttpError refusal) {
            response = refusal.on(site);
        } catch (RuntimeException | OutOfMemoryError e) {
            log.report("cannot answer a request for " + UserText.quote(whole.path) + ": " + e);
            response = site.refusal(500, "the controller has failed to answer this; its log says why");
        }
        forgetRequest();
        // A POST has had its effect, so its reply must go out.
        if (!hold(response.body().length) && !whole.request.method().equals(HttpMethod.POST)) {
            response = busy().on(site);
        }
        if (!HttpUtil.isKeepAlive(whole.request)) {
            response = response.last();
        } else if (!whole.request.protocolVersion().isKeepAliveDefault()
                && !response.headers().containsKey("connection")) {
            response = response.with("connection", "keep-alive");
        }
        send(response, onlyHeader);
    }

    private void send(Response response, boolean onlyHeader) {
        FullHttpResponse encoded = encode(response);
        boolean isLast = !HttpUtil.isKeepAlive(encoded);
        await(Wait.READING);
        channel.writeAndFlush(onlyHeader ? encoded.replace(Unpooled.EMPTY_BUFFER) : encoded)
                .addListener(sent -> {
                    forgetRequest();
                    await(isLast || !sent.isSuccess() ? Wait.HANG_UP : Wait.NEXT_REQUEST);
                    if (!sent.isSuccess()) {
                        channel.close();
                    } else if (isLast) {
                        // Closing with input unread would reset the connection, and lose the response.
                        (tls == null ? channel.newSucceededFuture() : tls.closeOutbound())
                                .addListener(told -> channel.shutdownOutput());
                    }
                    serve();
                });
    }

    /** Takes what a body of this size needs of the memory for large ones. None takes over half, so that one client cannot shut out the rest. */
    private boolean hold(int bytes) {
        int more = Math.min(HttpServer.LARGE_BODIES_BYTES / 2, bytes - Site.USUAL_BODY_BYTES) - heldBytes;
        if (more > 0 && !largeBodies.tryAcquire(more)) {
            return false;
        }
        heldBytes += Math.max(0, more);
        return true;
    }

    private static HttpError busy() {
        return new HttpError(503, "other clients are sending or reading large bodies; try again");
    }

    private void forgetRequest() {
        body.release();
        body = Unpooled.EMPTY_BUFFER;
        head = null;
        largeBodies.release(heldBytes);
        heldBytes = 0;
    }

    private void await(Wait next) {
        wait = next;
        waitingSince = System.nanoTime();
    }

    private void look() {
        if (System.nanoTime() - waitingSince
                <= wait.patiences * access.patience().toNanos()) {
            return;
        }
        if (wait == Wait.READING) {
            log.report(peer, "dropped an HTTP client: it does not read its response");
        } else if (head != null) {
            channel.writeAndFlush(encode(site.refusal(408, "the rest of the body has not come; check Content-Length")
                    .last()));
        }
        channel.close();
    }

    /** A request's time runs from its first byte. */
    private final class Decoder extends HttpRequestDecoder {
        @Override
        public void channelRead(ChannelHandlerContext context, Object bytes) throws Exception {
            if (wait == Wait.NEXT_REQUEST) {
                await(Wait.REST_OF_REQUEST);
            }
            super.channelRead(context, bytes);
        }
    }
}
