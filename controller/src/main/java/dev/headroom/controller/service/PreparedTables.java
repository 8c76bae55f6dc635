package dev.headroom.controller.service;

import dev.headroom.controller.engine.Links;
import dev.headroom.protocol.Directory;

/** Tables that are ready for one service to take over. Preparing them is slow, so it is done on another thread. */
public final class PreparedTables {
    final TableSet tables;
    final Links links;

    /** {@code known} is the directory that the service gave when it asked for tables. */
    public PreparedTables(TableSet tables, Directory known) {
        this.tables = tables;
        links = new Links(tables.tables(), known);
    }
}
