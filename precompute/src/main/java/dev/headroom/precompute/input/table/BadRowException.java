package dev.headroom.precompute.input.table;

/** A row that cannot be read. {@link Table} either skips it or reports it with its line. */
public final class BadRowException extends RuntimeException {
    private static final long serialVersionUID = 1;

    public BadRowException(String reason) {
        super(reason, null, false, false);
    }
}
