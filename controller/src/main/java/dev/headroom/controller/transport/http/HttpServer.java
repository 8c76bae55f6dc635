package dev.headroom.controller.transport.http;

import dev.headroom.controller.log.OperatorLog;
import dev.headroom.controller.transport.tcp.SocketServer;
import dev.headroom.controller.transport.tcp.TurnedAway;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.PooledByteBufAllocator;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoop;
import io.netty.channel.SingleThreadIoEventLoop;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.SocketChannel;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.handler.codec.http.HttpResponseEncoder;
import io.netty.util.concurrent.DefaultThreadFactory;
import io.netty.util.concurrent.Future;
import java.io.Closeable;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.Semaphore;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;

/**
 * Listens for HTTP, and gives each connection a thread. So a request that waits holds up no other, needs no hand-over to a
 * worker, and the decision thread parses none.
 */
@SuppressWarnings("FutureReturnValueIgnored") // A failed write closes its channel, and a failed close has no cure.
public final class HttpServer implements Closeable {
    /** What all large bodies, in and out, may hold at one time. */
    static final int LARGE_BODIES_BYTES = 16 << 20;

    private static final int SPARE_THREADS = 16;

    /** One arena of 1 MiB chunks, and no caches, which hundreds of threads would each fill. */
    private static final ByteBufAllocator BUFFERS = new PooledByteBufAllocator(true, 1, 1, 8192, 7, 0, 0, false);

    private final ThreadFactory threads = new DefaultThreadFactory("headroom-http", true);
    private final EventLoop acceptor = newLoop();
    private final Semaphore largeBodies = new Semaphore(LARGE_BODIES_BYTES);
    private final Set<EventLoop> busy = new HashSet<>();
    private final Deque<EventLoop> spare = new ArrayDeque<>();
    private final HttpAccess access;
    private final Site site;
    private final OperatorLog log;
    private final TurnedAway turnedAway;
    private final InetSocketAddress address;

    /** {@code what} names the site in an error. */
    public HttpServer(String what, HttpAccess access, Site site, OperatorLog log) throws IOException {
        this.access = access;
        this.site = site;
        this.log = log;
        turnedAway = new TurnedAway(access.patience());
        ChannelFuture bound = new ServerBootstrap()
                .group(acceptor)
                .channel(NioServerSocketChannel.class)
                .option(ChannelOption.SO_REUSEADDR, true)
                .handler(new ChannelInboundHandlerAdapter() {
                    @Override
                    public void channelRead(ChannelHandlerContext context, Object accepted) {
                        accept((SocketChannel) accepted);
                    }
                })
                // Netty wants one, but no connection gets past the handler above.
                .childHandler(new ChannelInboundHandlerAdapter())
                .bind(access.address())
                .awaitUninterruptibly();
        if (!bound.isSuccess()) {
            close();
            throw new IOException(
                    "cannot serve " + what + " on port " + access.address().getPort() + " ("
                            + bound.cause().getMessage() + "); stop what is using it, or choose another");
        }
        address = (InetSocketAddress) bound.channel().localAddress();
        bound.channel().pipeline().addLast(new ChannelInboundHandlerAdapter() {
            @Override
            public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
                log.report("cannot accept a client for " + what + ": " + SocketServer.explain(cause));
            }
        });
    }

    public InetSocketAddress address() {
        return address;
    }

    /** A connection that is being answered ends after that. */
    @Override
    public void close() {
        stop(acceptor).awaitUninterruptibly();
        synchronized (this) {
            busy.forEach(HttpServer::stop);
            spare.forEach(HttpServer::stop);
        }
    }

    private synchronized void accept(SocketChannel channel) {
        channel.config().setAllocator(BUFFERS).setTcpNoDelay(true);
        if (busy.size() == access.maxConnections()) {
            turnAway(channel);
            return;
        }
        EventLoop loop;
        try {
            loop = spare.isEmpty() ? newLoop() : spare.pop();
        } catch (RuntimeException tooManyFiles) {
            channel.unsafe().closeForcibly();
            throw tooManyFiles;
        }
        busy.add(loop);
        new HttpConnection(channel, access, site, largeBodies, log).install();
        channel.closeFuture().addListener(closed -> retire(loop));
        loop.register(channel);
    }

    private synchronized void retire(EventLoop loop) {
        busy.remove(loop);
        spare.push(loop);
        if (spare.size() > SPARE_THREADS) {
            stop(spare.removeLast());
        }
    }

    private void turnAway(Channel channel) {
        String reason = "this port has its " + access.maxConnections() + " connections; close one, or try again";
        log.report(HttpConnection.peerOf(channel), "an HTTP client is turned away: " + reason);
        acceptor.register(channel);
        if (access.tls().get() == null) {
            channel.pipeline().addLast(new HttpResponseEncoder());
            turnedAway.add(
                    channel, HttpConnection.encode(site.refusal(503, reason).last()));
        } else {
            channel.close();
        }
    }

    private EventLoop newLoop() {
        return new SingleThreadIoEventLoop(null, threads, NioIoHandler.newFactory());
    }

    private static Future<?> stop(EventLoop loop) {
        return loop.shutdownGracefully(0, 1, TimeUnit.SECONDS);
    }
}
