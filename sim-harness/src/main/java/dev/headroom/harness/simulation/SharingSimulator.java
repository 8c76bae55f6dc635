package dev.headroom.harness.simulation;

import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.input.config.Method;
import dev.headroom.precompute.traffic.ServiceTime;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** Poisson cells of two priorities at one server, with a threshold, and attempts that may fail and be repeated. */
final class SharingSimulator extends PacketSimulator {
    private static final int HIGH = 0;
    private static final int LOW = 1;

    private final Method.Pbs pbs;

    SharingSimulator(Link link, Method.Pbs pbs) {
        super(link);
        this.pbs = pbs;
    }

    @Override
    public List<Measure> measures() {
        return List.of(new Measure("clr-high", link.clr()), new Measure("clr-low", pbs.lowClr()));
    }

    @Override
    double load(int[] mix) {
        return super.load(mix) * pbs.service().mean() / (1 - pbs.retransmission());
    }

    @Override
    public double overflowSize(int[] mix, int measure) {
        return IntStream.range(0, mix.length).anyMatch(slot -> mix[slot] > 0 && priority(slot) == measure)
                ? lossesInARow(mix)
                : 0;
    }

    @Override
    public Multiplexer start(SplittableRandom random) {
        return new Arrivals(random) {
            private final double places = link.bufferCells();
            private int inSystem;
            private double untilAttemptEnds;

            @Override
            void arrive(Tally tally) {
                int priority = priority(packets.nextClass());
                boolean lost = inSystem - 1 >= (priority == LOW ? pbs.threshold() : places);
                tally.add(priority, 1, lost ? 1 : 0);
                if (!lost && inSystem++ == 0) {
                    untilAttemptEnds = attemptSeconds(random);
                }
            }

            @Override
            void pass(double seconds) {
                untilAttemptEnds -= seconds;
                while (inSystem > 0 && untilAttemptEnds <= 0) {
                    inSystem -= random.nextDouble() < pbs.retransmission() ? 0 : 1;
                    untilAttemptEnds += attemptSeconds(random);
                }
            }
        };
    }

    private int priority(int slot) {
        return classes[slot].lowPriority() ? LOW : HIGH;
    }

    private double attemptSeconds(SplittableRandom random) {
        if (pbs.service() instanceof ServiceTime.Erlang erlang) {
            double stages = 0;
            for (int stage = 0; stage < erlang.stages(); stage++) {
                stages += random.nextExponential();
            }
            return cellSeconds * erlang.mean() * stages / erlang.stages();
        }
        ServiceTime.Tabulated table = (ServiceTime.Tabulated) pbs.service();
        int chosen = 0;
        for (double draw = random.nextDouble() - table.chances()[0];
                draw >= 0 && chosen < table.times().length - 1;
                draw -= table.chances()[chosen]) {
            chosen++;
        }
        return cellSeconds * table.times()[chosen];
    }
}
