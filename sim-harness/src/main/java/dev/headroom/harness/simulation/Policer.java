package dev.headroom.harness.simulation;

import dev.headroom.precompute.traffic.Contract;

/** The two generic cell rate algorithms of a contract, by virtual scheduling. */
final class Policer {
    /** Of a cell's spacing at the peak rate. */
    private static final double ROUNDING = 1e-4;

    private final Contract contract;
    private double peakDue = Double.NEGATIVE_INFINITY;
    private double sustainedDue = Double.NEGATIVE_INFINITY;

    Policer(Contract contract) {
        this.contract = contract;
    }

    boolean passes(double time) {
        double tolerance = contract.cdvtSeconds() + ROUNDING / contract.pcr();
        double burstTolerance = (contract.mbs() - 1) * (1 / contract.scr() - 1 / contract.pcr());
        if (time < peakDue - tolerance || time < sustainedDue - burstTolerance - tolerance) {
            return false;
        }
        peakDue = Math.max(time, peakDue) + 1 / contract.pcr();
        sustainedDue = Math.max(time, sustainedDue) + 1 / contract.scr();
        return true;
    }

    /** The stream without the cells that do not conform. */
    CellStream policing(CellStream stream) {
        return () -> {
            double time = stream.next();
            while (!passes(time)) {
                time = stream.next();
            }
            return time;
        };
    }
}
