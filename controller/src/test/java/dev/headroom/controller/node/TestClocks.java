package dev.headroom.controller.node;

import java.util.concurrent.TimeUnit;

/** Clocks that move only when a test says so. */
final class TestClocks implements Clocks {
    private volatile long wallMillis;
    private volatile long uptimeMillis = 60_000;
    private volatile long sleptMillis;
    private volatile long bootId = 1;

    TestClocks(long wallMillis) {
        this.wallMillis = wallMillis;
    }

    void pass(long millis) {
        wallMillis += millis;
        uptimeMillis += millis;
    }

    /** The machine is suspended, which the steady clock does not count. */
    void sleep(long millis) {
        pass(millis);
        sleptMillis += millis;
    }

    void correctBy(long millis) {
        wallMillis += millis;
    }

    void reboot(long downMillis, long upMillis) {
        bootId++;
        wallMillis += downMillis + upMillis;
        uptimeMillis = upMillis;
    }

    @Override
    public long wallMillis() {
        return wallMillis;
    }

    @Override
    public long steadyNanos() {
        return TimeUnit.MILLISECONDS.toNanos(uptimeMillis - sleptMillis);
    }

    @Override
    public long bootId() {
        return bootId;
    }

    @Override
    public long uptimeMillis() {
        return uptimeMillis;
    }
}
