package dev.headroom.harness.simulation;

import dev.headroom.precompute.traffic.Contract;
import dev.headroom.precompute.traffic.Trace;
import dev.headroom.precompute.traffic.Traffic;
import java.util.SplittableRandom;

/** The times of one call's cells. */
interface CellStream {
    double next();

    /** A call that is already at a random point of its traffic at {@code start}. */
    static CellStream of(Traffic traffic, double start, double framePhase, SplittableRandom random) {
        if (traffic instanceof Contract contract) {
            return new Policer(contract).policing(new Greedy(contract, start, random));
        }
        FluidCalls call = FluidCalls.of(traffic, random);
        call.setCalls(1);
        double firstStay = call.nextStay();
        if (traffic instanceof Trace trace) {
            firstStay *= 1 - (start * trace.framesPerSecond() + framePhase) % 1;
        }
        return new Segmented(call, start, start + firstStay, random.nextDouble());
    }

    /** Sends a cell whenever the call's fluid has added up to one more, and a packet's cells all at once. */
    final class Segmented implements CellStream {
        private final FluidCalls call;
        private double now;
        private double changeTime;
        private double owedCells;

        Segmented(FluidCalls call, double start, double changeTime, double owedCells) {
            this.call = call;
            this.now = start;
            this.changeTime = changeTime;
            this.owedCells = owedCells;
        }

        @Override
        public double next() {
            while (owedCells < 1) {
                double cellsPerSecond = call.rateBps() / Traffic.CELL_BITS;
                double due = now + (1 - owedCells) / cellsPerSecond;
                if (due <= changeTime) {
                    now = due;
                    owedCells = 1;
                } else {
                    owedCells += (changeTime - now) * cellsPerSecond + call.change() / Traffic.CELL_BITS;
                    now = changeTime;
                    changeTime += call.nextStay();
                }
            }
            owedCells--;
            return now;
        }
    }

    /** The largest burst, each cell as early as the tolerance allows, as often as the sustained rate allows. */
    final class Greedy implements CellStream {
        private final Contract contract;
        private final double burstCells;
        private double burstStart;
        private double sent;

        Greedy(Contract contract, double start, SplittableRandom random) {
            this.contract = contract;
            burstCells = contract.mbs() + Math.floor(contract.cdvtSeconds() * contract.scr());
            double into = random.nextDouble() * burstCells / contract.scr();
            burstStart = start - into;
            sent = Math.min(burstCells, Math.floor((into + contract.cdvtSeconds()) * contract.pcr()) + 1);
        }

        @Override
        public double next() {
            if (sent == burstCells) {
                burstStart += burstCells / contract.scr();
                sent = 0;
            }
            double byPeak = sent / contract.pcr();
            double bySustained = (sent - contract.mbs() + 1) / contract.scr() + (contract.mbs() - 1) / contract.pcr();
            sent++;
            return burstStart + Math.max(0, Math.max(byPeak, bySustained) - contract.cdvtSeconds());
        }
    }
}
