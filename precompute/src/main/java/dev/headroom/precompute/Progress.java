package dev.headroom.precompute;

/** Hears how long work is going. It may be called from several threads. */
public interface Progress {
    Progress SILENT = new Progress() {};

    /** A task has done {@code done} of its {@code total} steps. The last call for a task has them equal. */
    default void advance(String task, long done, long total) {}

    default void warn(String message) {}
}
