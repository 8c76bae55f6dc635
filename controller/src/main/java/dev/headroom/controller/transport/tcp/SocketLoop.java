package dev.headroom.controller.transport.tcp;

import dev.headroom.controller.log.OperatorLog;
import io.netty.channel.Channel;
import io.netty.channel.ManualIoEventLoop;
import io.netty.channel.epoll.AbstractEpollStreamChannel;
import io.netty.channel.epoll.Epoll;
import io.netty.channel.epoll.EpollIoHandler;
import io.netty.channel.epoll.Native;
import io.netty.channel.nio.NioIoHandler;
import io.netty.util.ResourceLeakDetector;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.lang.reflect.Method;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;

/** Netty's event loop, turned by the decision thread as one step of its duty cycle. */
@SuppressWarnings("FutureReturnValueIgnored") // The tasks do nothing but end a wait.
public final class SocketLoop {
    private static final int LONGEST_WAIT_MILLIS = 10;

    static {
        // The leak detector allocates on every read; tests turn it on through this property.
        if (System.getProperty("io.netty.leakDetection.level") == null) {
            ResourceLeakDetector.setLevel(ResourceLeakDetector.Level.DISABLED);
        }
    }

    final ManualIoEventLoop loop;
    final boolean epoll;

    /** {@code thread} is the one that will {@link #poll}; take it from {@link #newThread}. */
    public SocketLoop(Thread thread, boolean epoll) {
        this.epoll = epoll;
        loop = new ManualIoEventLoop(thread, epoll ? EpollIoHandler.newFactory() : NioIoHandler.newFactory());
        // Cheaper than a time-out on each wait, which would set a timer each time.
        loop.scheduleWithFixedDelay(() -> {}, 0, LONGEST_WAIT_MILLIS, TimeUnit.MILLISECONDS);
    }

    /** Whether Linux's epoll can be used. If not, the log says why. */
    public static boolean hasEpoll(OperatorLog log) {
        if (!Epoll.isAvailable()) {
            log.report("native epoll is not available, so sockets use Java's NIO, which is a little slower: "
                    + Epoll.unavailabilityCause());
        }
        return Epoll.isAvailable();
    }

    /** Netty keeps its pools of buffers only for threads of its own kind. */
    public static Thread newThread(Runnable work, String name) {
        return new DefaultThreadFactory(name).newThread(work);
    }

    /**
     * For a channel whose input has ended. Netty 4.2.21 takes a socket that waits for nothing out of epoll, and fails when it
     * must then wait to write. A flag that asks for no event keeps the socket in.
     */
    static void keepRegistered(Channel channel) {
        if (channel instanceof AbstractEpollStreamChannel) {
            try {
                Method setFlag =
                        AbstractEpollStreamChannel.class.getSuperclass().getDeclaredMethod("setFlag", int.class);
                setFlag.setAccessible(true);
                setFlag.invoke(channel, Native.EPOLLET);
            } catch (ReflectiveOperationException e) {
                throw new IllegalStateException("cannot keep a half-closed socket in epoll", e);
            }
        }
    }

    /** Serves the sockets that are ready. If {@code mayWait}, it waits up to 10 ms for one. */
    public void poll(boolean mayWait) {
        if (mayWait) {
            loop.run(0);
        } else {
            loop.runNow();
        }
    }

    /** Ends a wait. For any thread. */
    public void wakeUp() {
        execute(() -> {});
    }

    /** Has the loop's thread do this, unless it has stopped. For any thread. */
    public void execute(Runnable task) {
        try {
            loop.execute(task);
        } catch (RejectedExecutionException e) {
            // It has stopped, and waits no more.
        }
    }

    /** Closes every socket. */
    public void close() {
        loop.shutdownGracefully(0, 1, TimeUnit.SECONDS);
        while (!loop.isTerminated()) {
            loop.runNow();
        }
    }
}
