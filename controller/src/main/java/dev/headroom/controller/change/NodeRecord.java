package dev.headroom.controller.change;

/**
 * What the next start must know of the process that wrote a journal. Holds go by service time, which is steady and in milliseconds.
 *
 * @param wallOffsetMillis the wall clock less service time
 * @param bootId tells one boot of a machine from any other; 0 if it is not known
 * @param bootedAt the service time at which the machine booted
 * @param startTables the fingerprint of the table file on the command line, when it was last read
 * @param synced whether each batch is forced to the disk
 * @param cluster the origin of the cluster that it is a member of; 0 for a single controller
 * @param logPosition how far the journal follows that cluster's log
 */
public record NodeRecord(
        long wallOffsetMillis,
        long bootId,
        long bootedAt,
        long startTables,
        boolean synced,
        long cluster,
        long logPosition) {
    /** For a journal of format 1, whose service time is the wall clock's. */
    public static final NodeRecord UNKNOWN = new NodeRecord(0, 0, 0, 0, false, 0, 0);
}
