package dev.headroom.protocol.client;

import dev.headroom.protocol.UserText;
import dev.headroom.protocol.sbe.StatusDecoder;
import java.util.HexFormat;

/**
 * A controller's counters.
 *
 * @param tables the fingerprint of the tables in force, as 16 hexadecimal digits
 * @param tablesFile the file that they came from, on the controller's machine
 * @param calls the live calls of all owners, held ones included
 * @param maxCalls how many calls the controller has room for
 * @param diskFull whether new calls are being refused for want of disk
 * @param requests the requests received since the controller started
 * @param allocatedBytes heap taken by the decision thread since it started
 * @param collections garbage collections in the controller's process
 */
public record ControllerStatus(
        String tables,
        String tablesFile,
        int calls,
        int maxCalls,
        boolean diskFull,
        long requests,
        long allocatedBytes,
        long collections) {
    static ControllerStatus of(StatusDecoder reply) {
        return new ControllerStatus(
                HexFormat.of().toHexDigits(reply.tables()),
                UserText.plain(reply.tablesFile()),
                (int) reply.calls(),
                (int) reply.maxCalls(),
                reply.diskFull() != 0,
                reply.requests(),
                reply.allocatedBytes(),
                reply.collections());
    }
}
