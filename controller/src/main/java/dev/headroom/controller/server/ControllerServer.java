package dev.headroom.controller.server;

import dev.headroom.controller.engine.Engine;
import dev.headroom.controller.engine.Owners;
import dev.headroom.controller.journal.Journal;
import dev.headroom.protocol.table.Tables;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.buffer.PooledByteBufAllocator;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.FixedRecvByteBufAllocator;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.epoll.Epoll;
import io.netty.channel.epoll.EpollIoHandler;
import io.netty.channel.epoll.EpollServerSocketChannel;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.util.ResourceLeakDetector;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.Closeable;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** A running controller on a loopback port. One thread does the I/O, the decisions and the journal. */
@SuppressWarnings("FutureReturnValueIgnored") // A failed write closes its channel, and a failed close has no cure.
public final class ControllerServer implements Closeable {
    public static final int MAX_CONNECTIONS = 1024;

    static {
        // The leak detector allocates on every read; tests turn it on through this property.
        if (System.getProperty("io.netty.leakDetection.level") == null) {
            ResourceLeakDetector.setLevel(ResourceLeakDetector.Level.DISABLED);
        }
    }

    private final EventLoopGroup loop;
    private final CompletableFuture<@Nullable Throwable> stopped = new CompletableFuture<>();
    private final Set<Channel> connections = new HashSet<>();
    private final Journal journal;
    private final Dispatcher dispatcher;
    private final int recoveredCalls;
    private final InetSocketAddress address;

    private ControllerServer(Tables tables, Path dataFolder, int port, int maxCalls, boolean epoll) throws IOException {
        Engine engine = new Engine(tables, maxCalls);
        Owners owners = new Owners();
        loop = new MultiThreadIoEventLoopGroup(
                1,
                new DefaultThreadFactory("headroom-decisions"),
                epoll ? EpollIoHandler.newFactory() : NioIoHandler.newFactory());
        try {
            // Chronicle ties an appender to the thread that first uses it.
            journal = CompletableFuture.supplyAsync(() -> Journal.recover(dataFolder, tables, engine, owners), loop)
                    .join();
        } catch (CompletionException e) {
            stopLoop();
            throw e.getCause() instanceof RuntimeException cause ? cause : e;
        }
        recoveredCalls = engine.liveCalls();
        dispatcher = new Dispatcher(tables, engine, owners, journal);
        ChannelFuture bound =
                bootstrap(epoll).bind(InetAddress.getLoopbackAddress(), port).awaitUninterruptibly();
        if (!bound.isSuccess()) {
            close();
            throw new IOException("cannot listen on port " + port + " ("
                    + bound.cause().getMessage() + "); stop what is using it, or choose another port");
        }
        address = (InetSocketAddress) bound.channel().localAddress();
    }

    /** Brings back the calls journalled in the folder, then listens. Port 0 takes any free one. */
    public static ControllerServer start(Tables tables, Path dataFolder, int port, int maxCalls) throws IOException {
        return start(tables, dataFolder, port, maxCalls, Epoll.isAvailable());
    }

    static ControllerServer start(Tables tables, Path dataFolder, int port, int maxCalls, boolean epoll)
            throws IOException {
        return new ControllerServer(tables, dataFolder, port, maxCalls, epoll);
    }

    public InetSocketAddress address() {
        return address;
    }

    public int recoveredCalls() {
        return recoveredCalls;
    }

    /** Waits until the server is closed, or fails because it cannot journal. */
    public void awaitStop() throws IOException {
        Throwable failure = stopped.join();
        if (failure != null) {
            throw new IOException("the controller stopped, since it could not record a change: " + failure, failure);
        }
    }

    @Override
    public synchronized void close() {
        if (!loop.isShuttingDown()) {
            loop.submit(() -> {
                        stopAnswering(null);
                        journal.close();
                    })
                    .awaitUninterruptibly();
            stopLoop();
        }
    }

    private ServerBootstrap bootstrap(boolean epoll) {
        return new ServerBootstrap()
                .group(loop)
                .channel(epoll ? EpollServerSocketChannel.class : NioServerSocketChannel.class)
                .option(ChannelOption.SO_REUSEADDR, true)
                .childOption(ChannelOption.TCP_NODELAY, true)
                .childOption(ChannelOption.ALLOCATOR, PooledByteBufAllocator.DEFAULT)
                .childOption(ChannelOption.RECVBUF_ALLOCATOR, new FixedRecvByteBufAllocator(Session.READ_BYTES))
                .childHandler(new ChannelInitializer<>() {
                    @Override
                    protected void initChannel(Channel channel) {
                        accept(channel);
                    }
                });
    }

    private void accept(Channel channel) {
        if (stopped.isDone() || connections.size() == MAX_CONNECTIONS) {
            channel.close();
            return;
        }
        connections.add(channel);
        channel.closeFuture().addListener(closed -> connections.remove(channel));
        channel.pipeline().addLast(new Session(dispatcher, this::stopAnswering));
    }

    private void stopAnswering(@Nullable Throwable failure) {
        stopped.complete(failure);
        for (Channel connection : List.copyOf(connections)) {
            connection.close();
        }
    }

    private void stopLoop() {
        loop.shutdownGracefully(0, 5, TimeUnit.SECONDS).awaitUninterruptibly();
    }
}
