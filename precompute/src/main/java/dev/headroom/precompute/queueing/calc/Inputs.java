package dev.headroom.precompute.queueing.calc;

import dev.headroom.precompute.input.text.Units;
import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.UserText;
import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.DoublePredicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The values given to a {@link Model}, checked as they are read. */
public record Inputs(Map<String, String> given) {
    private static final double HUGE = 1e15;

    boolean has(String name) {
        return given.containsKey(name);
    }

    String text(String name) {
        String text = given.get(name);
        if (text == null) {
            throw new BadInputException("--" + name + " is needed; --help describes it");
        }
        return text;
    }

    BadInputException needs(String name, @Nullable String what) {
        return new BadInputException("--" + name + " needs " + what + ", got " + UserText.quote(text(name)));
    }

    double number(String name, DoublePredicate valid, String what) {
        return Units.number(text(name)).stream().filter(valid).findAny().orElseThrow(() -> needs(name, what));
    }

    double positive(String name) {
        return number(name, value -> value >= 1 / HUGE && value <= HUGE, "a number from 1e-15 to 1e15");
    }

    double zeroOrMore(String name) {
        return number(
                name, value -> value == 0 || (value >= 1 / HUGE && value <= HUGE), "0, or a number from 1e-15 to 1e15");
    }

    double fraction(String name) {
        return number(name, value -> value > 0 && value < 1, "a number above 0 and below 1");
    }

    int whole(String name, int least, int most) {
        return (int) number(
                name,
                value -> value >= least && value <= most && value == Math.rint(value),
                "a whole number from " + least + " to " + most);
    }

    /** Makes something from an input, turning the {@link IllegalArgumentException} that says what it needs into an error. */
    <T> T made(String name, Supplier<T> maker) {
        try {
            return maker.get();
        } catch (IllegalArgumentException e) {
            throw needs(name, e.getMessage());
        }
    }

    /** "1=0.5,35=0.5" as weights by value. */
    static Map<Double, Double> weights(String text) {
        Map<Double, Double> weights = new TreeMap<>();
        for (String entry : text.split(",", -1)) {
            double[] pair = numbers(entry, "=");
            if (pair.length != 2 || weights.put(pair[0], pair[1]) != null) {
                throw new IllegalArgumentException("each value once with its weight, as in 1=0.4,35=0.6");
            }
        }
        return weights;
    }

    static double[] numbers(String text, String separator) {
        return Arrays.stream(text.split(separator, -1))
                .mapToDouble(part -> Units.number(part)
                        .orElseThrow(
                                () -> new IllegalArgumentException("a number in place of " + UserText.quote(part))))
                .toArray();
    }
}
