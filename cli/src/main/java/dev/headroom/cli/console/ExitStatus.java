package dev.headroom.cli.console;

/** The exit statuses of every command. */
public final class ExitStatus {
    public static final int DONE = 0;

    /** A verdict of missed or undecided, or a failure at run time. */
    public static final int FAILED = 1;

    public static final int BAD_INPUT = 2;

    private ExitStatus() {}
}
