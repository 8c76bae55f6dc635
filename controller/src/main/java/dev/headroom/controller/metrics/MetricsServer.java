package dev.headroom.controller.metrics;

import dev.headroom.protocol.client.ClusterStatus;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaderValues;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.util.concurrent.DefaultThreadFactory;
import io.prometheus.metrics.expositionformats.PrometheusTextFormatWriter;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** Answers /metrics and /ready over HTTP, one request a connection. Until it has a controller to watch, it is not ready. */
@SuppressWarnings("FutureReturnValueIgnored") // A failed write closes its channel, and a failed close has no cure.
public final class MetricsServer implements Closeable {
    static final int MOST_CONNECTIONS = 32;

    private static final int CONNECTION_SECONDS = 30;

    /** Keeps a scraper in a loop from taking a core. */
    private static final long PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(50);

    private static final String PLAIN_TEXT = "text/plain; charset=utf-8";

    private record Source(MetricsSource controller, MetricsPage page) {}

    private final EventLoopGroup loop = new MultiThreadIoEventLoopGroup(
            1, new DefaultThreadFactory("headroom-http", true), NioIoHandler.newFactory());

    // On a thread of its own, so that a large page does not hold up a readiness check.
    private final ExecutorService scrapes =
            Executors.newSingleThreadExecutor(new DefaultThreadFactory("headroom-metrics", true));

    private final InetSocketAddress address;
    private volatile @Nullable Source source;
    private int connections;
    private long scrapedAt = System.nanoTime() - PAUSE_NANOS;

    public MetricsServer(InetSocketAddress wanted) throws IOException {
        ChannelFuture bound = new ServerBootstrap()
                .group(loop)
                .channel(NioServerSocketChannel.class)
                .option(ChannelOption.SO_REUSEADDR, true)
                .childOption(ChannelOption.ALLOW_HALF_CLOSURE, true)
                .childHandler(new ChannelInitializer<>() {
                    @Override
                    protected void initChannel(Channel channel) {
                        accept(channel);
                    }
                })
                .bind(wanted)
                .awaitUninterruptibly();
        if (!bound.isSuccess()) {
            close();
            throw new IOException("cannot serve metrics on port " + wanted.getPort() + " ("
                    + bound.cause().getMessage() + "); stop what is using it, or choose another");
        }
        address = (InetSocketAddress) bound.channel().localAddress();
    }

    public InetSocketAddress address() {
        return address;
    }

    public void watch(MetricsSource controller) {
        source = new Source(controller, new MetricsPage(controller));
    }

    @Override
    public void close() {
        loop.shutdownGracefully(0, 1, TimeUnit.SECONDS).awaitUninterruptibly();
        scrapes.shutdownNow();
    }

    private void accept(Channel channel) {
        if (connections == MOST_CONNECTIONS) {
            channel.close();
            return;
        }
        connections++;
        Future<?> limit = loop.schedule(() -> channel.close(), CONNECTION_SECONDS, TimeUnit.SECONDS);
        channel.closeFuture().addListener(closed -> {
            connections--;
            limit.cancel(false);
        });
        channel.pipeline().addLast(new HttpServerCodec(), new SimpleChannelInboundHandler<Object>() {
            private boolean asked;

            @Override
            protected void channelRead0(ChannelHandlerContext context, Object message) {
                if (message instanceof HttpRequest request && !asked) {
                    asked = true;
                    route(channel, request);
                }
            }

            @Override
            public void userEventTriggered(ChannelHandlerContext context, Object inputEnded) {
                if (!asked) {
                    channel.close();
                }
            }

            @Override
            public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
                channel.close();
            }
        });
    }

    private void route(Channel channel, HttpRequest request) {
        String path = request.uri().split("\\?", 2)[0];
        if (request.decoderResult().isFailure()) {
            send(channel, text(HttpResponseStatus.BAD_REQUEST, "that is not HTTP, or its header is too long"));
        } else if (!request.method().equals(HttpMethod.GET) && !request.method().equals(HttpMethod.HEAD)) {
            FullHttpResponse refusal = text(HttpResponseStatus.METHOD_NOT_ALLOWED, "use GET");
            refusal.headers().set(HttpHeaderNames.ALLOW, "GET, HEAD");
            send(channel, refusal);
        } else if (path.equals("/metrics")) {
            scrapes.execute(() -> scrape(channel));
        } else if (path.equals("/ready")) {
            send(channel, readiness());
        } else {
            send(channel, text(HttpResponseStatus.NOT_FOUND, "the pages are /metrics and /ready"));
        }
    }

    private FullHttpResponse readiness() {
        Source from = source;
        if (from == null || from.controller.isStalled()) {
            return text(
                    HttpResponseStatus.SERVICE_UNAVAILABLE,
                    from == null ? "starting" : "the decision thread has stalled or stopped");
        }
        return from.controller
                .cluster()
                .get()
                .map(ClusterStatus::role)
                .filter(role -> !role.isReady())
                .map(role -> text(
                        HttpResponseStatus.SERVICE_UNAVAILABLE,
                        "this member is not with a majority of its cluster; its role is " + role.label()))
                .orElseGet(() -> text(HttpResponseStatus.OK, "ready"));
    }

    private void scrape(Channel channel) {
        Source from = source;
        try {
            if (from == null) {
                send(channel, readiness());
            } else if (channel.isActive()) {
                LockSupport.parkNanos(scrapedAt + PAUSE_NANOS - System.nanoTime());
                send(
                        channel,
                        response(HttpResponseStatus.OK, PrometheusTextFormatWriter.CONTENT_TYPE, from.page.render()));
                scrapedAt = System.nanoTime();
            }
        } catch (IOException | UncheckedIOException e) {
            send(channel, text(HttpResponseStatus.SERVICE_UNAVAILABLE, String.valueOf(e.getMessage())));
        }
    }

    private static FullHttpResponse text(HttpResponseStatus status, String line) {
        return response(status, PLAIN_TEXT, (line + "\n").getBytes(StandardCharsets.UTF_8));
    }

    private static FullHttpResponse response(HttpResponseStatus status, String type, byte[] body) {
        FullHttpResponse response =
                new DefaultFullHttpResponse(HttpVersion.HTTP_1_1, status, Unpooled.wrappedBuffer(body));
        response.headers()
                .set(HttpHeaderNames.CONTENT_TYPE, type)
                .set(HttpHeaderNames.CONNECTION, HttpHeaderValues.CLOSE)
                .setInt(HttpHeaderNames.CONTENT_LENGTH, body.length);
        return response;
    }

    private static void send(Channel channel, FullHttpResponse response) {
        channel.writeAndFlush(response).addListener(ChannelFutureListener.CLOSE);
    }
}
