package dev.headroom.protocol.table;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.SplittableRandom;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ContractGridTest {
    @Property(tries = 300, seed = "1")
    void theQuickWeightsAreThoseOfThePlainFormula(@ForAll long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        double seconds = Math.exp(random.nextDouble(-10, 2));
        double[] allowances = random.doubles(ContractGrid.COLUMNS, 0, 1000).toArray();
        ContractGrid grid = new ContractGrid(
                new double[] {seconds},
                new double[] {Math.exp(random.nextDouble(-16, 0))},
                allowances,
                BurstTable.NONE,
                0);
        double pcr = Math.exp(random.nextDouble(14));
        Envelope envelope =
                new Envelope().ofContract(pcr, pcr * Math.exp(random.nextDouble(-9, 0)), random.nextInt(1, 1000), 0, 1);
        long[] weights = grid.weigh(envelope);

        double most = envelope.mostCells(seconds);
        double chance = envelope.sustained() * seconds / most;
        for (int column = 0; column < weights.length; column++) {
            double exponent = grid.firstTwists()[0] * Math.pow(2, column / 2.0) * most;
            double cumulant = exponent > 500 ? exponent + Math.log(chance) : Math.log1p(chance * Math.expm1(exponent));
            double calls = (double) ContractGrid.LIMIT / weights[column];

            assertThat((double) weights[column])
                    .isCloseTo(
                            grid.weight(column, cumulant, 0, 0, Math.log(envelope.sustained())),
                            within(1 + 1e-5 * weights[column]));
            assertThat(calls < 1
                            || calls > 1e6
                            || calls * cumulant - Math.log(calls * envelope.sustained()) <= allowances[column] + 1e-3)
                    .isTrue();
        }
    }

    @ParameterizedTest
    @CsvSource({"-1, 1", "NaN, 1", "1, -1", "1, NaN"})
    void aDamagedGridIsRefusedBeforeItWeighsAnything(double window, double twist) {
        assertThatThrownBy(() -> new ContractGrid(
                        new double[] {window},
                        new double[] {twist},
                        new double[ContractGrid.COLUMNS],
                        BurstTable.NONE,
                        0))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContaining("negative");
    }
}
