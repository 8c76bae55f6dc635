package dev.headroom.precompute.traffic;

import dev.headroom.protocol.UserText;

/** Any source that passes the policer, and is then sent in packets. Rates are in cells a second, and the burst in cells. */
public record Contract(double pcr, double scr, double mbs, double cdvtSeconds, double packetBits) implements Traffic {
    /** A source that sends single cells. */
    public Contract(double pcr, double scr, double mbs, double cdvtSeconds) {
        this(pcr, scr, mbs, cdvtSeconds, CELL_BITS);
    }

    @Override
    public <R> R match(Cases<R> cases) {
        return cases.contract(this);
    }

    @Override
    public double clumpBits() {
        return packetBits + cdvtSeconds * peakBps();
    }

    @Override
    public boolean isPoliced() {
        return true;
    }

    @Override
    public double mostBits(double seconds) {
        return Math.min(peakBps() * seconds, mbs * CELL_BITS + meanBps() * seconds);
    }

    /** How long a burst at the peak rate may last. */
    @Override
    public double burstSeconds() {
        return mbs / pcr;
    }

    @Override
    public double peakBps() {
        return pcr * CELL_BITS;
    }

    @Override
    public double meanBps() {
        return scr * CELL_BITS;
    }

    /** At its worst, a call is at its peak or silent. */
    @Override
    public double variance() {
        return meanBps() * (peakBps() - meanBps());
    }

    /** Its mean over t is at most SCR + depth / t, so the variance of that is at most SCR · depth / t. */
    @Override
    public double memorySeconds() {
        return burstSeconds();
    }

    @Override
    public Traffic overbooked(double factor) {
        return new Contract(pcr / factor, scr / factor, Math.max(1, mbs / factor), cdvtSeconds, packetBits);
    }

    @Override
    public String describe() {
        return "contract, PCR " + UserText.number(pcr) + " cells/s, SCR " + UserText.number(scr) + " cells/s, MBS "
                + UserText.number(mbs) + " cells"
                + (cdvtSeconds > 0 ? ", CDVT " + UserText.number(cdvtSeconds) + " s" : "")
                + Traffic.inPackets(packetBits);
    }
}
