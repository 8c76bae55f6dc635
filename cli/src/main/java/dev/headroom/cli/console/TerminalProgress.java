package dev.headroom.cli.console;

import dev.headroom.precompute.Progress;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import me.tongfei.progressbar.DelegatingProgressBarConsumer;
import me.tongfei.progressbar.ProgressBar;
import me.tongfei.progressbar.ProgressBarBuilder;
import me.tongfei.progressbar.ProgressBarStyle;
import org.jspecify.annotations.Nullable;

/** Shows long tasks on standard error: as a bar on a terminal, else as a line now and then. Quick ones show nothing. */
public final class TerminalProgress implements Progress {
    private static final int BAR_WIDTH = 78;
    private static final long BAR_DELAY_NANOS = TimeUnit.SECONDS.toNanos(1);
    private static final long LINE_PAUSE_NANOS = TimeUnit.SECONDS.toNanos(10);

    private final PrintWriter err;

    private final boolean terminal = isTerminal();
    private long shownAt = System.nanoTime();
    private @Nullable ProgressBar bar;

    TerminalProgress(PrintWriter err) {
        this.err = err;
    }

    @SuppressWarnings("SystemConsoleNull") // Null without a terminal on Java 17 and 25.
    public static boolean isTerminal() {
        return System.console() != null;
    }

    @Override
    public synchronized void advance(String task, long done, long total) {
        if (done == total) {
            removeBar();
            shownAt = System.nanoTime();
        } else if (bar != null) {
            bar.stepTo(done);
        } else if (terminal && System.nanoTime() - shownAt > BAR_DELAY_NANOS) {
            bar = new ProgressBarBuilder()
                    .setTaskName(task)
                    .setInitialMax(total)
                    .startsFrom(done, Duration.ofNanos(System.nanoTime() - shownAt))
                    .setStyle(ProgressBarStyle.ASCII)
                    .setUpdateIntervalMillis(200)
                    .hideEta()
                    .setConsumer(new DelegatingProgressBarConsumer(this::overwriteLine, BAR_WIDTH))
                    .build();
        } else if (System.nanoTime() - shownAt > LINE_PAUSE_NANOS) {
            err.println(task + ": " + 100 * done / total + "%");
            shownAt = System.nanoTime();
        }
    }

    @Override
    public synchronized void warn(String message) {
        removeBar();
        err.println("headroom: warning: " + message);
    }

    private void removeBar() {
        if (bar != null) {
            bar.close();
            bar = null;
            overwriteLine(" ".repeat(BAR_WIDTH));
        }
    }

    private void overwriteLine(String line) {
        err.print(line + "\r");
        err.flush();
    }
}
