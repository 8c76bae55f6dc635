package dev.headroom.protocol.client;

/** Times how long a member has sent nothing, for a client that does not block on a reply. */
final class Silence {
    private final Connection connection;
    private long frames = -1;
    private boolean replyDue;
    private long sinceNanos;

    Silence(Connection connection) {
        this.connection = connection;
    }

    /** When the patience runs out. It starts at the first look after a frame has come, or a reply has become due. */
    long end(boolean due) {
        if (frames != connection.frames() || replyDue != due) {
            frames = connection.frames();
            replyDue = due;
            sinceNanos = System.nanoTime();
        }
        return sinceNanos + connection.patienceNanos();
    }
}
