package dev.headroom.harness.sources;

import dev.headroom.precompute.traffic.Contract;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Contract calls that all follow one pattern, each from a random offset. */
record GreedySource(Contract contract, Pattern pattern, boolean inPackets) implements Source {
    private static final int MOST_CLUMPS = 12;

    @Override
    public FluidCalls calls(SplittableRandom random) {
        return new GreedyCalls(pattern.cycle(contract, inPackets), random);
    }

    @Override
    public double costSeconds() {
        return 4 * CHANGE_COST_SECONDS * contract.scr() / contract.mbs();
    }

    @Override
    public DoubleStream corners() {
        return DoubleStream.of(contract.burstSeconds());
    }

    /** To send the most in a window longer than its burst, a call goes on at the sustained rate. */
    @Override
    public Source aimedAt(double seconds, boolean inClumps) {
        double rest = Math.max(0, seconds - contract.burstSeconds());
        return new GreedySource(
                contract,
                inClumps && contract.cdvtSeconds() > 0 ? clumps(seconds / 2) : Pattern.shouldered(rest, rest),
                inPackets);
    }

    /** Each clump is followed by this long at the peak rate, and by the gap that earns the next. */
    private Pattern clumps(double peakSeconds) {
        return new Pattern(0, MOST_CLUMPS, peakSeconds, contract.cdvtSeconds(), 0, false);
    }

    @Override
    public List<List<Source>> choices(double seconds) {
        double rest = Math.max(seconds / 8, seconds - contract.burstSeconds());
        List<Double> holds = List.of(rest / 4, rest / 2, rest, seconds);
        double whole = Double.POSITIVE_INFINITY;
        Stream<Pattern> inARow = Stream.of(2, 4)
                .flatMap(bursts -> holds.stream()
                        .flatMap(gap -> Stream.of(
                                new Pattern(0, bursts, whole, gap, 0, false),
                                new Pattern(
                                        rest, bursts, contract.burstSeconds() / bursts, gap / bursts, rest, false))));

        Stream<Pattern> bunched = contract.cdvtSeconds() > 0
                ? Stream.of(0.0, seconds / 2, seconds).map(this::clumps)
                : Stream.empty();
        return Stream.of(
                        Stream.concat(
                                Stream.of(Pattern.PLAIN), holds.stream().map(hold -> Pattern.shouldered(hold, hold))),
                        holds.stream().map(hold -> Pattern.shouldered(hold, 0)),
                        holds.stream().map(hold -> Pattern.shouldered(0, hold)),
                        Stream.concat(inARow, bunched))
                .map(family -> family.flatMap(
                                each -> contract.cdvtSeconds() > 0 ? Stream.of(each.mirror(), each) : Stream.of(each))
                        .<Source>map(each -> new GreedySource(contract, each, inPackets))
                        .toList())
                .toList();
    }

    @Override
    public Optional<Attack> attack() {
        return Optional.of(Attack.of(pattern.cycle(contract, inPackets), contract));
    }

    @Override
    public DoubleUnaryOperator logMoment(double seconds) {
        return new Offsets(cycle(), new Twist(seconds, 0, 0), any -> 0)::logMoment;
    }

    @Override
    public Past.Maker pasts(int calls, List<Twist> twists) {
        return pasts(calls, any -> 0, twists);
    }

    @Override
    public Past.Maker sendersPasts(List<Twist> twists) {
        return pasts(1, bps -> Math.log(bps / contract.meanBps()), twists);
    }

    /** The pattern's cycle, reversed in time for drawing pasts. */
    private Cycle cycle() {
        return pattern.cycle(contract, inPackets).reversed();
    }

    /** {@code logLean} gives ln of how much likelier an offset is, without a twist, for its present rate. */
    private Past.Maker pasts(int calls, DoubleUnaryOperator logLean, List<Twist> twists) {
        Cycle cycle = cycle();
        List<Offsets> offsets =
                twists.stream().map(twist -> new Offsets(cycle, twist, logLean)).toList();
        return (twist, framePhase, random) -> new Past() {
            private final double[] starts = IntStream.range(0, calls)
                    .mapToDouble(call -> offsets.get(twist).draw(random))
                    .toArray();
            private final CyclingCalls cycling = new CyclingCalls(cycle, starts);

            {
                cost = (120 + 30.0 * twists.size()) * calls;
                keepUp();
            }

            @Override
            public double step() {
                int call = cycling.step();
                if (follower != null) {
                    follower.rate(call, cycling.rateBps(call));
                }
                cost += 120;
                keepUp();
                return 0;
            }

            @Override
            public double logRaise(int other, double age, double bits) {
                return Arrays.stream(starts).map(offsets.get(other)::logWeight).sum()
                        - calls * offsets.get(other).logMoment();
            }

            @Override
            void tellRates(Follower told) {
                for (int call = 0; call < calls; call++) {
                    told.rate(call, cycling.rateBps(call));
                }
            }

            private void keepUp() {
                rateBps = cycling.rateBps();
                nextAge = cycling.nextTime();
            }
        };
    }
}
