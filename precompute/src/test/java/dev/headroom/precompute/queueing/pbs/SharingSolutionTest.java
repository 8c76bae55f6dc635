package dev.headroom.precompute.queueing.pbs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.headroom.precompute.traffic.ServiceTime;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class SharingSolutionTest {
    private static SharedBuffer randomBuffer(SplittableRandom random, ServiceTime service) {
        int places = random.nextInt(1, 60);
        return new SharedBuffer(
                random.nextDouble(0.01, 1),
                random.nextDouble(0, 1),
                random.nextDouble(0.3),
                random.nextInt(1, places + 1),
                places,
                service);
    }

    private static SharedBuffer randomBuffer(long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        List<ServiceTime> services = List.of(
                ServiceTime.Tabulated.constant(1),
                new ServiceTime.Erlang(3, 0.7),
                ServiceTime.Tabulated.of(Map.of(0.2, 3.0, 4.0, 1.0)));
        return randomBuffer(random, services.get(random.nextInt(services.size())));
    }

    @Property(tries = 100, seed = "1")
    void exponentialServiceGivesABirthAndDeathChain(@ForAll long seed) {
        SharedBuffer buffer = randomBuffer(new SplittableRandom(seed), new ServiceTime.Erlang(1, 0.9));
        double[] states = new SharingSolution(buffer).states();

        for (int cells = 0; cells <= buffer.places(); cells++) {
            double rate = cells <= buffer.threshold() ? buffer.rate() : buffer.highRate();
            assertThat(states[cells + 1])
                    .isCloseTo(states[cells] * rate * buffer.totalService(), withinPercentage(1e-8));
        }
    }

    @Property(tries = 200, seed = "1")
    void statesSumToOneAndWaitsKeepLittlesLaw(@ForAll long seed) {
        SharedBuffer buffer = randomBuffer(seed);
        SharingSolution solution = new SharingSolution(buffer);
        double waiting = buffer.highRate() * (1 - solution.highLoss()) * solution.meanWait(buffer.places())
                + buffer.lowRate() * (1 - solution.lowLoss()) * solution.meanWait(buffer.threshold());

        assertThat(Arrays.stream(solution.states()).sum()).isCloseTo(1, within(1e-12));
        assertThat(waiting).isCloseTo(solution.meanWaiting(), withinPercentage(1e-7));
    }

    @Property(tries = 100, seed = "1")
    void lossGrowsWithLoadAndShrinksWithBuffer(@ForAll long seed) {
        SharedBuffer buffer = randomBuffer(seed);
        SharingSolution busier = new SharingSolution(new SharedBuffer(
                buffer.highRate() * 1.1,
                buffer.lowRate(),
                buffer.feedback(),
                buffer.threshold(),
                buffer.places(),
                buffer.service()));
        SharingSolution deeper = new SharingSolution(buffer.sized(buffer.threshold(), buffer.places() + 1));

        assertThat(new SharingSolution(buffer).highLoss()).isBetween(deeper.highLoss(), busier.highLoss());
        assertThat(new SharingSolution(buffer).lowLoss()).isLessThan(busier.lowLoss());
    }

    @Test
    void aLongOverloadedBufferLosesJustTheExcess() {
        SharingSolution solution =
                new SharingSolution(new SharedBuffer(0.5, 4.5, 0, 900, 1000, ServiceTime.Tabulated.constant(1)));

        assertThat(solution.lowLoss()).isCloseTo(4 / 4.5, within(1e-12));
    }

    @Test
    void theApproximateWaitIsNearTheExactOneAtHighLoad() {
        SharingSolution solution =
                new SharingSolution(new SharedBuffer(0.2, 0.7, 0.001, 170, 200, ServiceTime.Tabulated.constant(1)));

        // Where nothing is lost it counts a whole mean remaining time, as if the server were never idle.
        double idleExcess = solution.states()[0] * (0.5 + 0.001 / 0.999);
        assertThat(solution.approximateWait(200).orElseThrow())
                .isCloseTo(solution.meanWait(200) + idleExcess, within(1e-9));
    }

    @Property(tries = 10, seed = "1")
    void theSmallestSizeIsWhatTryingEveryPairFinds(@ForAll long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        SharedBuffer traffic = new SharedBuffer(
                random.nextDouble(0.05, 0.4),
                random.nextDouble(0.05, 0.4),
                0.01,
                1,
                1,
                ServiceTime.Tabulated.constant(1));
        SharedBuffer first = IntStream.range(1, 100)
                .boxed()
                .flatMap(places ->
                        IntStream.rangeClosed(1, places).mapToObj(threshold -> traffic.sized(threshold, places)))
                .filter(size ->
                        new SharingSolution(size).highLoss() <= 1e-6 && new SharingSolution(size).lowLoss() <= 1e-3)
                .findFirst()
                .orElseThrow();

        assertThat(SharingSize.smallest(traffic, 1e-6, 1e-3)).contains(first);
    }
}
