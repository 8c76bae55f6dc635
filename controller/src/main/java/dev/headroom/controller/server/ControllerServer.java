package dev.headroom.controller.server;

import dev.headroom.controller.engine.Engine;
import dev.headroom.controller.journal.Storage;
import dev.headroom.controller.ledger.Ledger;
import dev.headroom.controller.ledger.TableSet;
import dev.headroom.controller.metrics.Watched;
import dev.headroom.protocol.UserText;
import dev.headroom.protocol.table.Tables;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.buffer.PooledByteBufAllocator;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.DefaultSelectStrategyFactory;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.FixedRecvByteBufAllocator;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.SelectStrategyFactory;
import io.netty.channel.WriteBufferWaterMark;
import io.netty.channel.epoll.Epoll;
import io.netty.channel.epoll.EpollChannelOption;
import io.netty.channel.epoll.EpollIoHandler;
import io.netty.channel.epoll.EpollServerDomainSocketChannel;
import io.netty.channel.epoll.EpollServerSocketChannel;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.nio.NioServerDomainSocketChannel;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.channel.unix.DomainSocketAddress;
import io.netty.handler.ssl.SslContext;
import io.netty.util.ResourceLeakDetector;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.Closeable;
import java.io.IOException;
import java.net.ConnectException;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.SocketChannel;
import java.nio.channels.spi.SelectorProvider;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.agrona.IoUtil;
import org.jspecify.annotations.Nullable;

/** A running controller. One thread does the I/O, the decisions and the journal. */
public final class ControllerServer implements Closeable {
    private static final WriteBufferWaterMark UNSENT_BYTES = new WriteBufferWaterMark(16 * 1024, 32 * 1024);

    static {
        // The leak detector allocates on every read; tests turn it on through this property.
        if (System.getProperty("io.netty.leakDetection.level") == null) {
            ResourceLeakDetector.setLevel(ResourceLeakDetector.Level.DISABLED);
        }
    }

    private final EventLoopGroup loop;
    private final DecisionThread decisions;
    private final Path dataFolder;
    private final int recoveredCalls;
    private final List<String> warnings;
    private final InetSocketAddress address;
    private @Nullable Path socket;

    ControllerServer(TableSet tables, Storage storage, Door door, Tuning tuning, boolean epoll) throws IOException {
        SslContext tls = door.tls() == null ? null : door.tls().serverContext();
        Ledger ledger = Ledger.open(tables, storage, tuning.maxCalls(), System.currentTimeMillis());
        dataFolder = storage.folder();
        recoveredCalls = ledger.engine().liveCalls();
        warnings = Stream.concat(ledger.notes().stream(), overLimit(ledger.engine()))
                .toList();
        SelectStrategyFactory waiting =
                tuning.busyPoll() ? () -> (ready, hasTasks) -> ready.get() : DefaultSelectStrategyFactory.INSTANCE;
        loop = new MultiThreadIoEventLoopGroup(
                1,
                new DefaultThreadFactory("headroom-decisions"),
                epoll
                        ? EpollIoHandler.newFactory(0, waiting)
                        : NioIoHandler.newFactory(SelectorProvider.provider(), waiting));
        decisions = loop.submit(() -> new DecisionThread(loop.next(), ledger, door))
                .syncUninterruptibly()
                .getNow();
        try {
            if (tuning.warmUp()) {
                Rehearsal.play(tables, storage.folder(), tuning.busyPoll());
                // The start's garbage would else be collected while calls wait.
                System.gc();
            }
            ServerBootstrap tcp = bootstrap(tls)
                    .channel(epoll ? EpollServerSocketChannel.class : NioServerSocketChannel.class)
                    .option(ChannelOption.SO_REUSEADDR, true)
                    .childOption(ChannelOption.TCP_NODELAY, true)
                    .childOption(ChannelOption.SO_KEEPALIVE, true);
            if (epoll) {
                // A peer that has lost power must not keep its place among the connections for hours.
                tcp.childOption(EpollChannelOption.TCP_KEEPIDLE, 30)
                        .childOption(EpollChannelOption.TCP_KEEPINTVL, 10)
                        .childOption(EpollChannelOption.TCP_KEEPCNT, 3);
            }
            address = (InetSocketAddress)
                    bind(tcp, door.address(), "port " + door.address().getPort())
                            .localAddress();
            if (door.socket() != null) {
                listenOnSocket(door.socket(), epoll);
            }
        } catch (IOException | RuntimeException e) {
            close();
            throw e;
        }
    }

    /** Brings back the calls in the journal, then listens. */
    public static ControllerServer start(TableSet tables, Storage storage, Door door, Tuning tuning)
            throws IOException {
        return new ControllerServer(tables, storage, door, tuning, Epoll.isAvailable());
    }

    /** On a loopback port, with the default settings. Port 0 takes any free one. */
    public static ControllerServer start(Tables tables, Path dataFolder, int port, int maxCalls) throws IOException {
        return start(TableSet.of(tables), Storage.in(dataFolder), Door.loopback(port, null), Tuning.plain(maxCalls));
    }

    public InetSocketAddress address() {
        return address;
    }

    public int recoveredCalls() {
        return recoveredCalls;
    }

    /** What the start found that an operator should know. */
    public List<String> warnings() {
        return warnings;
    }

    public Watched watched() {
        return decisions.watched(dataFolder);
    }

    /** Waits until the server is closed, or fails because it cannot journal. */
    public void awaitStop() throws IOException {
        Optional<Throwable> failure = decisions.stopped().join();
        if (failure.isPresent()) {
            throw new IOException(
                    "the controller stopped, since it could not record a change: " + failure.get(), failure.get());
        }
    }

    @Override
    public synchronized void close() {
        if (!loop.isShuttingDown()) {
            loop.submit(decisions::stop).awaitUninterruptibly();
            loop.shutdownGracefully(0, 5, TimeUnit.SECONDS).awaitUninterruptibly();
            if (socket != null) {
                IoUtil.delete(socket.toFile(), true);
            }
        }
    }

    private static Stream<String> overLimit(Engine engine) {
        List<String> links = engine.directory().links();
        return IntStream.range(0, links.size())
                .filter(link -> Objects.requireNonNull(engine.link(link)).isOverLimit())
                .mapToObj(link ->
                        "link " + links.get(link) + " is over its limit; it keeps its calls and refuses new ones");
    }

    private ServerBootstrap bootstrap(@Nullable SslContext tls) {
        FixedRecvByteBufAllocator reads = new FixedRecvByteBufAllocator(Session.READ_BYTES);
        return new ServerBootstrap()
                .group(loop)
                .childOption(ChannelOption.ALLOCATOR, PooledByteBufAllocator.DEFAULT)
                .childOption(ChannelOption.RECVBUF_ALLOCATOR, reads)
                .childOption(ChannelOption.WRITE_BUFFER_WATER_MARK, UNSENT_BYTES)
                .childHandler(new ChannelInitializer<>() {
                    @Override
                    protected void initChannel(Channel channel) {
                        // One read a turn, so that a busy client cannot keep the others waiting.
                        reads.maxMessagesPerRead(1);
                        if (tls != null) {
                            channel.pipeline().addLast(tls.newHandler(channel.alloc()));
                        }
                        decisions.accept(channel);
                    }
                });
    }

    private void listenOnSocket(Path path, boolean epoll) throws IOException {
        String name = "the socket " + UserText.quote(path.toString());
        if (Files.exists(path, LinkOption.NOFOLLOW_LINKS)) {
            if (!Files.readAttributes(path, BasicFileAttributes.class, LinkOption.NOFOLLOW_LINKS)
                            .isOther()
                    || !isAbandoned(path)) {
                throw new IOException(
                        "cannot listen on " + name + ", which is in use or not a socket; choose another path");
            }
            Files.delete(path);
        }
        ServerBootstrap unix = bootstrap(null)
                .channel(epoll ? EpollServerDomainSocketChannel.class : NioServerDomainSocketChannel.class);
        bind(unix, epoll ? new DomainSocketAddress(path.toString()) : UnixDomainSocketAddress.of(path), name);
        socket = path;
        Files.setPosixFilePermissions(path, PosixFilePermissions.fromString("rw-rw----"));
    }

    /** Whether this is a socket that a killed server has left behind. */
    private static boolean isAbandoned(Path path) throws IOException {
        int socketType = 0xC000;
        if (((int) Files.getAttribute(path, "unix:mode") & 0xF000) != socketType) {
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

    private static Channel bind(ServerBootstrap bootstrap, SocketAddress address, String name) throws IOException {
        ChannelFuture bound = bootstrap.bind(address).awaitUninterruptibly();
        if (!bound.isSuccess()) {
            String cure = address instanceof InetSocketAddress
                    ? "stop what is using it, or choose another"
                    : "choose a path of under 100 bytes, in a folder that this user may write to";
            throw new IOException(
                    "cannot listen on " + name + " (" + bound.cause().getMessage() + "); " + cure);
        }
        return bound.channel();
    }
}
