package dev.headroom.cli.controller;

import dev.headroom.cli.console.Arguments;
import dev.headroom.controller.journal.Storage;
import picocli.CommandLine.Option;

/** The options of a controller that change its speed, for the commands that start one. */
final class ServerOptions {
    static final String TRANSPORTS = "tcp, unix for a Unix socket, or shm for shared memory.";

    private static final long LEAST_SEGMENT_BYTES = 64 * 1024;
    private static final long MOST_SEGMENT_BYTES = 1L << 30;

    @Option(names = "--sync", description = "Force each batch to the disk before replying, to survive a power cut.")
    private boolean sync;

    @Option(names = "--segment", paramLabel = "SIZE", description = "The changes between two snapshots.")
    private String segment = (Storage.DEFAULT_SEGMENT_BYTES >> 20) + "MiB";

    @Option(names = "--busy-poll", description = "Never sleep between requests. It keeps one core busy.")
    private boolean busyPoll;

    boolean sync() {
        return sync;
    }

    long segmentBytes() {
        return segmentBytes(segment);
    }

    static long segmentBytes(String size) {
        return Arguments.bytes("--segment", size, LEAST_SEGMENT_BYTES, MOST_SEGMENT_BYTES);
    }

    boolean busyPoll() {
        return busyPoll;
    }
}
