package dev.headroom.harness.simulation;

import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.traffic.Packets;

/** How finely traffic is simulated on a link whose method assumes a plain FIFO. */
public enum Level {
    /** Cells where calls that happen to send together could take much of the buffer, and else fluid. */
    AUTO,
    FLUID,
    CELL;

    /** A buffer of more cells than this is always simulated as fluid, unless cells are asked for. */
    private static final int SMALL_BUFFER_CELLS = 1024;

    boolean isCells(Link link, int[] mix) {
        double cells = link.bufferCells();
        double streams = link.total(mix, traffic -> traffic instanceof Packets ? 0 : 1);
        return this == CELL
                || (this == AUTO
                        && cells <= SMALL_BUFFER_CELLS
                        && streams > cells
                        && cells * cells < 2 * streams * link.exponent());
    }
}
