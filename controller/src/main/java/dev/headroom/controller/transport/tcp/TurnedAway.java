package dev.headroom.controller.transport.tcp;

import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.socket.DuplexChannel;
import io.netty.util.concurrent.Future;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.concurrent.TimeUnit;

/**
 * The clients that a server has no room for. Closing at once would fail a client's write before it has read why, so its
 * input is discarded until it closes. For one event loop.
 */
@SuppressWarnings("FutureReturnValueIgnored") // A channel that cannot be shut or closed has no cure.
public final class TurnedAway {
    /** Past that the oldest is closed, which has had the most time to read. */
    public static final int MOST_OPEN = 64;

    private final Set<Channel> open = new LinkedHashSet<>();
    private final Duration patience;

    public TurnedAway(Duration patience) {
        this.patience = patience;
    }

    /** Sends the refusal as the last thing on this channel, and closes it within the patience. */
    public void add(Channel channel, Object refusal) {
        if (open.size() == MOST_OPEN) {
            open.iterator().next().close();
        }
        open.add(channel);
        Future<?> timeOut =
                channel.eventLoop().schedule(() -> channel.close(), patience.toNanos(), TimeUnit.NANOSECONDS);
        channel.closeFuture().addListener(closed -> {
            open.remove(channel);
            timeOut.cancel(false);
        });
        channel.pipeline().addLast(new Discard());
        channel.writeAndFlush(refusal).addListener(sent -> ((DuplexChannel) channel).shutdownOutput());
    }

    private static final class Discard extends SimpleChannelInboundHandler<Object> {
        @Override
        protected void channelRead0(ChannelHandlerContext context, Object input) {}

        @Override
        public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
            context.close();
        }
    }
}
