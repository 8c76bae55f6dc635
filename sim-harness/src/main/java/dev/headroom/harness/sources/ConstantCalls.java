package dev.headroom.harness.sources;

/** Calls that never change their rate. */
final class ConstantCalls implements FluidCalls {
    private final double callBps;
    private int calls;

    ConstantCalls(double callBps) {
        this.callBps = callBps;
    }

    @Override
    public void setCalls(int count) {
        calls = count;
    }

    @Override
    public double rateBps() {
        return calls * callBps;
    }

    @Override
    public double nextStay() {
        return Double.POSITIVE_INFINITY;
    }

    @Override
    public double change() {
        return 0;
    }
}
