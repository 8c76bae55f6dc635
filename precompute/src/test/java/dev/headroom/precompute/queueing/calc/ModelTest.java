package dev.headroom.precompute.queueing.calc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.headroom.precompute.Progress;
import dev.headroom.precompute.queueing.martingale.SlottedQueue;
import dev.headroom.protocol.BadInputException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;
import org.junit.jupiter.params.provider.CsvSource;

class ModelTest {
    static Map<String, Object> calc(String line) {
        String[] words = line.split(" ");
        Map<String, String> given = new HashMap<>();
        for (int at = 1; at < words.length; at += 2) {
            given.put(words[at].substring(2), words[at + 1]);
        }
        return model(words[0]).evaluate(given);
    }

    private static Model model(String name) {
        return Model.all().stream()
                .filter(model -> model.name().equals(name))
                .findAny()
                .orElseThrow();
    }

    private static double result(String line, String name) {
        return ((Number) calc(line).get(name)).doubleValue();
    }

    @ParameterizedTest
    @CsvFileSource(resources = "/formulas.txt", delimiter = '|')
    void meetsTheReferenceValues(String line, String expected) {
        Map<String, Object> results = calc(line);
        for (String pair : expected.split(" ")) {
            String name = pair.substring(0, pair.indexOf('='));
            String value = pair.substring(name.length() + 1);
            double tolerance = value.matches("\\d+") ? 0 : name.equals("exact") ? 1e-3 : 1e-6;
            assertThat(((Number) results.get(name)).doubleValue())
                    .as(name)
                    .isCloseTo(Double.parseDouble(value), within(tolerance * Double.parseDouble(value)));
        }
    }

    @ParameterizedTest
    @CsvSource({"0.001, 1.200, 93763, 93717", "0.01, 1.201, 9377, 9330", "0.1, 1.211, 938, 892", "1, 1.438, 94, 58"})
    void reproducesTableOneOfBuffetAndDuffield(double burstiness, double xMax, long bufferSigma, long bufferMax) {
        SlottedQueue queue = new SlottedQueue(900, 400, 0.4 * burstiness, 0.6 * burstiness);

        assertThat(queue.sigmaBound().x()).isCloseTo(1.2, within(1e-12));
        assertThat(queue.maxBound().x()).isCloseTo(xMax, within(5e-4));
        assertThat(queue.sigmaBound().buffer(1e-9)).isEqualTo(bufferSigma);
        assertThat(queue.maxBound().buffer(1e-9)).isEqualTo(bufferMax);
    }

    @Test
    void theMeanQueueBoundIsTheSumOfTheTails() {
        assertThat(result("martingale --lines 84 --service 40 --a 0.03 --d 0.045", "mean_queue_sigma"))
                .isCloseTo(
                        IntStream.range(1, 5000)
                                .mapToDouble(new SlottedQueue(84, 40, 0.03, 0.045).sigmaBound()::tail)
                                .sum(),
                        within(1e-9));
    }

    @Test
    void reproducesTheWorkedExampleOfAhnAndLee() {
        double[] states =
                (double[]) calc("pbs --rate1 1 --rate2 2 --feedback 0.01 --threshold 3 --places 5 --service 0.3")
                        .get("states");

        assertThat(states)
                .containsExactly(
                        new double[] {
                            0.170762562, 0.251763199, 0.241123837, 0.205502225, 0.112399511, 0.016628552, 0.001820110
                        },
                        within(1e-8));
    }

    @Test
    void theCrossbarOfTwoPortsHasItsClosedForm() {
        // The queue moves up with chance p²/4 and down with chance (1 − p/2)², so it is geometric.
        double ratio = 0.16 / 0.36;
        double top = Math.pow(ratio, 5) * (1 - ratio) / (1 - Math.pow(ratio, 6));

        assertThat(result("crossbar --ports 2 --load 0.8 --places 5", "unit_loss"))
                .isCloseTo(top * 0.16 / 0.8, withinPercentage(1e-9));
    }

    @Test
    void theTransientStartsWhereItIsToldAndEndsInTheSteadyState() {
        String line = "batch --gap binomial:12:0.5 --size table:0=1,3=2,9=1 --places 10 --policy 2";

        assertThat(result(line + " --batch 1 --start 3", "batch_loss")).isEqualTo(0.25);
        assertThat(result(line + " --batch 500", "unit_loss"))
                .isCloseTo(result(line, "unit_loss"), withinPercentage(1e-8));
    }

    @Test
    void aSweepGivesARowForEachValue() {
        Map<String, String> given = Map.of("sources", "80", "capacity", "50", "buffer", "8");
        List<Map<String, Object>> rows =
                Sweep.parse("activity=0.3:0.5:0.1", model("fluid")).run(model("fluid"), given, Progress.SILENT);

        assertThat(rows).extracting(row -> row.get("activity").toString()).containsExactly("0.3", "0.4", "0.5");
        assertThat((double) rows.get(2).get("p7")).isCloseTo(7.20998976e-07, withinPercentage(1e-4));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            fluid --sources 3 --capacity 2 --buffer 1                       | --activity is needed
            fluid --sources 2.5 --capacity 2 --buffer 1 --activity 0.5      | --sources needs a whole number
            martingale --lines 100 --service 40 --a 0.03 --d 0.045          | --lines needs a load below 1, so fewer than 100
            martingale --lines 50 --service 40 --a 0.6 --d 0.6              | a + d at most 1
            pbs --rate1 1 --rate2 1 --threshold 6 --places 5 --service 1    | --threshold needs a whole number from 1 to 5
            pbs-size --rate1 1 --rate2 1 --service 1 --limit1 0.1 --limit2 0.1 | no buffer of up to
            batch --gap constant:2 --size-mean 4 --size-cv 0.1 --places 5   | --size-cv needs mean
            batch --gap normal:2:1 --size constant:1 --places 5             | --gap needs constant, uniform
            cluster --load 1 --size-min 1 --size-max 2 --places 5           | --load needs a number above 0 and below 1
            """)
    void aBadInputIsNamedWithItsCure(String line, String message) {
        assertThatThrownBy(() -> calc(line))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining(message);
    }
}
