package dev.headroom.controller.transport.tcp;

import dev.headroom.controller.log.OperatorLog;
import dev.headroom.controller.log.Threads;
import dev.headroom.controller.transport.Access;
import dev.headroom.controller.transport.SessionHost;
import dev.headroom.controller.transport.Watchdog;
import dev.headroom.controller.transport.shm.RingServer;
import dev.headroom.protocol.UserText;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.buffer.PooledByteBufAllocator;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.FixedRecvByteBufAllocator;
import io.netty.channel.epoll.EpollChannelOption;
import io.netty.channel.epoll.EpollServerDomainSocketChannel;
import io.netty.channel.epoll.EpollServerSocketChannel;
import io.netty.channel.socket.nio.NioChannelOption;
import io.netty.channel.socket.nio.NioServerDomainSocketChannel;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.channel.unix.DomainSocketAddress;
import io.netty.handler.ssl.NotSslRecordException;
import io.netty.handler.ssl.SslHandler;
import io.netty.handler.ssl.SslHandshakeCompletionEvent;
import io.netty.util.NetUtil;
import java.io.IOException;
import java.net.ConnectException;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.SocketOption;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicInteger;
import jdk.net.ExtendedSocketOptions;
import org.jspecify.annotations.Nullable;

/** Listens on TCP, with or without TLS, and on a Unix socket, and gives each client a session. */
@SuppressWarnings("FutureReturnValueIgnored") // A failed write closes its channel, and a failed close has no cure.
public final class SocketServer {

    /** Bounds what is read in one go from a client that has shut its sending side, and what a slow reader must take to show progress. */
    private static final int SYSTEM_BUFFER_BYTES = 128 * 1024;

    // A peer that has lost power must not keep its place among the connections for hours.
    private static final int KEEP_ALIVE_IDLE_SECONDS = 30;
    private static final int KEEP_ALIVE_INTERVAL_SECONDS = 10;
    private static final int KEEP_ALIVE_PROBES = 3;

    private final SocketLoop sockets;
    private final Access access;
    private final SessionHost host;
    private final Watchdog watchdog;
    private final OperatorLog log;
    private final TurnedAway turnedAway;
    private final List<SocketConnection> certified = new ArrayList<>();
    private final Deque<SocketConnection> toCheckAgain = new ArrayDeque<>();

    /** The signatures of a TLS handshake take milliseconds, which no decision should wait for. */
    private final Executor handshakes = Threads.onDemand("headroom-tls");

    private @Nullable ServerCredentials credentials;

    /** With those that are still in their TLS handshake. */
    private final AtomicInteger clients = new AtomicInteger();

    public SocketServer(
            SocketLoop sockets,
            Access access,
            @Nullable ServerCredentials credentials,
            SessionHost host,
            Watchdog watchdog,
            OperatorLog log) {
        this.sockets = sockets;
        this.access = access;
        this.credentials = credentials;
        this.host = host;
        this.watchdog = watchdog;
        this.log = log;
        turnedAway = new TurnedAway(access.patience());
    }

    /** Starts listening on TCP, and returns where. Not for the decision thread, which must be running. */
    public InetSocketAddress listen() throws IOException {
        ServerBootstrap tcp = bootstrap(null)
                .channel(sockets.epoll ? EpollServerSocketChannel.class : NioServerSocketChannel.class)
                .option(ChannelOption.SO_REUSEADDR, true)
                .option(ChannelOption.SO_RCVBUF, SYSTEM_BUFFER_BYTES)
                .childOption(ChannelOption.SO_SNDBUF, SYSTEM_BUFFER_BYTES)
                .childOption(ChannelOption.TCP_NODELAY, true)
                .childOption(ChannelOption.SO_KEEPALIVE, true)
                .childOption(
                        either(EpollChannelOption.TCP_KEEPIDLE, ExtendedSocketOptions.TCP_KEEPIDLE),
                        KEEP_ALIVE_IDLE_SECONDS)
                .childOption(
                        either(EpollChannelOption.TCP_KEEPINTVL, ExtendedSocketOptions.TCP_KEEPINTERVAL),
                        KEEP_ALIVE_INTERVAL_SECONDS)
                .childOption(
                        either(EpollChannelOption.TCP_KEEPCNT, ExtendedSocketOptions.TCP_KEEPCOUNT), KEEP_ALIVE_PROBES);
        return (InetSocketAddress) bind(
                        tcp,
                        access.address(),
                        "port " + access.address().getPort(),
                        "stop what is using it, or choose another")
                .localAddress();
    }

    /** The same for a Unix socket, which its caller must delete. Its clients may ask for {@code rings}. */
    public void listenOn(Path path, RingServer rings) throws IOException {
        String name = "the socket " + UserText.quote(path.toString());
        if (Files.exists(path, LinkOption.NOFOLLOW_LINKS)) {
            if (!isAbandonedSocket(path)) {
                throw new IOException(
                        "cannot listen on " + name + ", which is in use or not a socket; choose another path");
            }
            Files.delete(path);
        }
        rings.offerAt(path);
        bind(
                bootstrap(rings)
                        .channel(
                                sockets.epoll
                                        ? EpollServerDomainSocketChannel.class
                                        : NioServerDomainSocketChannel.class),
                sockets.epoll ? new DomainSocketAddress(path.toString()) : UnixDomainSocketAddress.of(path),
                name,
                "choose a path of under 100 bytes, in a folder that this user may write to");
        Files.setPosixFilePermissions(path, PosixFilePermissions.fromString("rw-rw----"));
    }

    /** New clients get these credentials, and those that they no longer trust are dropped, one at each {@link #checkTrust}. */
    public void use(ServerCredentials renewed) {
        credentials = renewed;
        toCheckAgain.clear();
        toCheckAgain.addAll(certified);
    }

    /** Drops the next connection that is in doubt, if it is no longer trusted. */
    public void checkTrust() {
        SocketConnection connection = toCheckAgain.poll();
        if (connection != null
                && connection.tls != null
                && ownerOf(connection.tls).isEmpty()) {
            connection.drop("its certificate is no longer trusted");
        }
    }

    /** For any thread. */
    public int connections() {
        return clients.get();
    }

    /** The words of the first cause, without the bytes and the system calls that Netty quotes. */
    public static String explain(Throwable failure) {
        if (failure instanceof NotSslRecordException) {
            return "the client does not speak TLS";
        }
        if (failure instanceof ClosedChannelException) {
            return "the client hung up";
        }
        Throwable cause = failure.getCause();
        return cause != null
                ? explain(cause)
                : Objects.requireNonNullElse(failure.getMessage(), failure.toString())
                        .replaceFirst("^\\w+\\(\\.\\.\\) failed.*?: ", "");
    }

    private ChannelOption<Integer> either(ChannelOption<Integer> withEpoll, SocketOption<Integer> withNio) {
        return sockets.epoll ? withEpoll : NioChannelOption.of(withNio);
    }

    /** {@code rings} is null for TCP. */
    private ServerBootstrap bootstrap(@Nullable RingServer rings) {
        FixedRecvByteBufAllocator reads = new FixedRecvByteBufAllocator(SocketConnection.READ_BYTES);
        return new ServerBootstrap()
                .group(sockets.loop)
                .childOption(ChannelOption.ALLOCATOR, PooledByteBufAllocator.DEFAULT)
                .childOption(ChannelOption.RECVBUF_ALLOCATOR, reads)
                .childHandler(new ChannelInitializer<>() {
                    @Override
                    protected void initChannel(Channel channel) {
                        // One read a turn, so that a busy client cannot keep the others waiting.
                        reads.maxMessagesPerRead(1);
                        accept(channel, rings == null ? credentials : null, rings);
                    }
                });
    }

    private void accept(Channel channel, @Nullable ServerCredentials tls, @Nullable RingServer rings) {
        String peer = channel.remoteAddress() instanceof InetSocketAddress remote
                ? NetUtil.toSocketAddressString(remote)
                : "the Unix socket";
        if (clients.get() >= access.maxConnections()) {
            String reason = "the controller has its " + access.maxConnections()
                    + " connections; close one, or raise --max-connections";
            log.report(peer, "a client is turned away: " + reason);
            if (tls == null) {
                turnedAway.add(channel, Unpooled.wrappedBuffer(host.refusal(reason)));
            } else {
                channel.close();
            }
            return;
        }
        clients.incrementAndGet();
        channel.closeFuture().addListener(closed -> clients.decrementAndGet());
        if (tls == null) {
            new SocketConnection(channel, peer, host, watchdog, null, rings);
        } else {
            SslHandler handler = tls.context().newHandler(channel.alloc(), handshakes);
            handler.setHandshakeTimeoutMillis(access.patience().toMillis());
            channel.pipeline().addLast(handler, new Handshake(handler, peer));
        }
    }

    private void openCertified(Channel channel, String peer, String name) {
        SocketConnection connection = new SocketConnection(channel, peer, host, watchdog, name, null);
        certified.add(connection);
        channel.closeFuture().addListener(closed -> certified.remove(connection));
    }

    private Optional<String> ownerOf(SslHandler tls) {
        return Objects.requireNonNull(credentials).ownerOf(tls.engine().getSession());
    }

    /** Whether this is a socket that a killed server has left behind. */
    private static boolean isAbandonedSocket(Path path) throws IOException {
        int socketType = 0xC000;
        if (((int) Files.getAttribute(path, "unix:mode", LinkOption.NOFOLLOW_LINKS) & 0xF000) != socketType) {
            return false;
        }
        try (SocketChannel probe = SocketChannel.open(StandardProtocolFamily.UNIX)) {
            probe.configureBlocking(false);
            probe.connect(UnixDomainSocketAddress.of(path));
            return false;
        } catch (ConnectException e) {
            return true;
        }
    }

    private Channel bind(ServerBootstrap bootstrap, SocketAddress address, String name, String cure)
            throws IOException {
        ChannelFuture bound = bootstrap.bind(address).awaitUninterruptibly();
        if (!bound.isSuccess()) {
            throw new IOException(
                    "cannot listen on " + name + " (" + bound.cause().getMessage() + "); " + cure);
        }
        bound.channel().pipeline().addLast(new ChannelInboundHandlerAdapter() {
            @Override
            public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
                log.report("cannot accept a client on " + name + ": " + explain(cause));
            }
        });
        return bound.channel();
    }

    /** Gives a client its session once TLS has told who it is. */
    private final class Handshake extends ChannelInboundHandlerAdapter {
        private final SslHandler tls;
        private final String peer;

        Handshake(SslHandler tls, String peer) {
            this.tls = tls;
            this.peer = peer;
        }

        @Override
        public void userEventTriggered(ChannelHandlerContext context, Object event) {
            if (event instanceof SslHandshakeCompletionEvent done) {
                Optional<String> owner = done.isSuccess() ? ownerOf(tls) : Optional.empty();
                if (owner.isPresent()) {
                    openCertified(context.channel(), peer, owner.get());
                    context.pipeline().remove(this);
                    return;
                }
                log.report(
                        peer,
                        "a TLS handshake has failed: "
                                + (done.isSuccess() ? "the certificate is no longer trusted" : explain(done.cause())));
                context.close();
            }
        }

        @Override
        public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
            context.close();
        }
    }
}
