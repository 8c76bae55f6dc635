package dev.headroom.precompute.queueing.fluid;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.SplittableRandom;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ExactFluidTest {
    private static FluidQueue randomQueue(long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        int sources = random.nextInt(2, 150);
        double activity = random.nextDouble(0.01, 0.9);
        double capacity = sources * (activity + (1 - activity) * random.nextDouble(-0.1 * activity, 0.4));
        return new FluidQueue(
                sources,
                random.nextBoolean() ? Math.ceil(capacity) : capacity,
                Math.exp(random.nextDouble(-5, 2)),
                activity);
    }

    @Property(tries = 200, seed = "1")
    void lossGrowsWithCallsAndShrinksWithBuffer(@ForAll long seed) {
        FluidQueue queue = randomQueue(seed);
        FluidQueue busier = new FluidQueue(queue.sources() + 1, queue.capacity(), queue.buffer(), queue.activity());
        FluidQueue deeper = new FluidQueue(queue.sources(), queue.capacity(), 1.5 * queue.buffer(), queue.activity());

        assertThat(ExactFluid.loss(queue)).isBetween(ExactFluid.loss(deeper), ExactFluid.loss(busier));
        assertThat(Haghighat.p7(queue)).isBetween(Haghighat.p7(deeper), Haghighat.p7(busier));
    }

    @Property(tries = 100, seed = "1")
    void oneSourceHasItsClosedForm(@ForAll long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        FluidQueue queue =
                new FluidQueue(1, random.nextDouble(0.1, 0.9), random.nextDouble(10), random.nextDouble(0.05, 0.95));

        assertThat(ExactFluid.loss(queue))
                .isCloseTo((1 - queue.capacity()) * Haghighat.p2(queue), withinPercentage(1e-6));
    }

    @ParameterizedTest
    @CsvSource({
        "267, 50, 8, 0.111111111111, 9.174e-10",
        "12, 11.3, 2.4, 0.7, 5.641e-19",
        "32, 23.7, 44.4, 0.7, 3.381e-16",
        "6424, 2340, 66.5838068182, 0.35, 9.534e-9"
    })
    void meetsASixtyDigitSolution(int sources, double capacity, double buffer, double activity, double loss) {
        assertThat(ExactFluid.loss(new FluidQueue(sources, capacity, buffer, activity)))
                .isCloseTo(loss, withinPercentage(0.1));
    }
}
