package dev.headroom.precompute.traffic;

import java.util.Arrays;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** How long one attempt to send a cell takes. */
public sealed interface ServiceTime {
    double mean();

    double meanSquare();

    /** The sum of exponential stages; one stage is the exponential distribution. */
    record Erlang(int stages, double mean) implements ServiceTime {
        public static final int MAX_STAGES = 1000;

        @Override
        public double meanSquare() {
            return mean * mean * (1 + 1.0 / stages);
        }
    }

    /** A few possible times with their chances; one time is the constant. */
    record Tabulated(double[] times, double[] chances) implements ServiceTime {
        public static final int MAX_TIMES = 1000;

        public static Tabulated constant(double time) {
            return new Tabulated(new double[] {time}, new double[] {1});
        }

        /**
         * The weights need not add up to 1. For bad ones it throws {@link IllegalArgumentException}, whose message says
         * what they need.
         */
        public static Tabulated of(Map<Double, Double> weightByTime) {
            if (weightByTime.isEmpty()
                    || weightByTime.size() > MAX_TIMES
                    || !Stream.concat(weightByTime.keySet().stream(), weightByTime.values().stream())
                            .allMatch(number -> number > 0 && number <= 1e15)) {
                throw new IllegalArgumentException("1 to " + MAX_TIMES + " times with weights, all above 0");
            }
            double total =
                    weightByTime.values().stream().mapToDouble(weight -> weight).sum();
            return new Tabulated(
                    weightByTime.keySet().stream().mapToDouble(time -> time).toArray(),
                    weightByTime.values().stream()
                            .mapToDouble(weight -> weight / total)
                            .toArray());
        }

        @Override
        public double mean() {
            return IntStream.range(0, times.length)
                    .mapToDouble(at -> chances[at] * times[at])
                    .sum();
        }

        @Override
        public double meanSquare() {
            return IntStream.range(0, times.length)
                    .mapToDouble(at -> chances[at] * times[at] * times[at])
                    .sum();
        }

        @Override
        public boolean equals(Object other) {
            return other instanceof Tabulated that
                    && Arrays.equals(times, that.times)
                    && Arrays.equals(chances, that.chances);
        }

        @Override
        public int hashCode() {
            return 31 * Arrays.hashCode(times) + Arrays.hashCode(chances);
        }
    }
}
