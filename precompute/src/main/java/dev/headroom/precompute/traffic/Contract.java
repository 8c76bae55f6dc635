package dev.headroom.precompute.traffic;

import dev.headroom.protocol.UserText;

/** Any source that passes the policer. Rates are in cells a second, and the burst in cells. */
public record Contract(double pcr, double scr, double mbs, double cdvtSeconds) implements Traffic {
    /** How long a burst at the peak rate may last. */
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

    @Override
    public String describe() {
        return "contract, PCR " + UserText.number(pcr) + " cells/s, SCR " + UserText.number(scr) + " cells/s, MBS "
                + UserText.number(mbs) + " cells"
                + (cdvtSeconds > 0 ? ", CDVT " + UserText.number(cdvtSeconds) + " s" : "");
    }
}
